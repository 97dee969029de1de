import { expect, test } from 'vitest';
import { chatStream } from '../support/answer-bodies';
import { sendsBytes } from '../support/replay';
import { startProvider } from '../support/scripted-provider';
import { FINDING, PAGE, QUERY, SEARCHES } from '../support/searches';
import { toolResultsOf, toolsOf } from '../support/strict';
import { chainOf, openDesk, provider } from './support/desk';
import { callAsOffered, expectAnswer, onTurns } from './support/scripts';

test('claude-code gets a search result with links from a Responses target', async () => {
  const model = await provider('openai-chat');
  const searcher = await startProvider(sendsBytes(SEARCHES.openai));
  const config = chainOf([model]);
  config.providers.openai = { base_url: searcher.baseUrl, api_key: 'sk-search-key' };
  config.agents.build.search_model = 'openai/gpt-5.5';
  let result = '';
  model.respond = onTurns(({ body }) => {
    // Claude Code offers the tool only once the model has looked it up.
    if (!toolsOf(body).some(({ name }) => name === 'WebSearch')) {
      return { calls: [{ name: 'ToolSearch', arguments: { query: 'select:WebSearch', max_results: 1 } }] };
    }
    result = toolResultsOf(body)[1];
    if (result) return { text: 'I have searched.' };
    return { calls: [callAsOffered(body, { name: 'WebSearch', arguments: { query: QUERY } })] };
  });
  const start = await (await openDesk(config)).connect('claude-code');

  const run = await start('Where do herons live?', { args: ['--allowedTools', 'WebSearch'] });
  expectAnswer(run, 'I have searched.', [model]);
  expect(searcher.requests).toMatchObject([{ url: '/v1/responses', raw: expect.stringContaining(QUERY) }]);
  for (const part of ['Links:', PAGE.url, PAGE.title, FINDING]) expect(result).toContain(part);
});

test('claude-code prints one paragraph when reasoning and text alternate', async () => {
  const words = ['Hello ', 'wide ', 'world.'];
  const model = await startProvider(
    sendsBytes(chatStream(words.flatMap((word) => [{ reasoning_content: 'Hm ' }, word]))),
  );
  const desk = await openDesk({
    providers: { a: { base_url: model.baseUrl } },
    agents: { build: { models: ['a/m'] } },
  });
  expectAnswer(await (await desk.connect('claude-code'))('Say hello.'), 'Hello wide world.', []);
});
