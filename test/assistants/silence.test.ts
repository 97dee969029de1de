import { describe, expect, test } from 'vitest';
import { CANARY_TEXT } from '../../src/dispatch/canaries/canary-request';
import { readFileCall } from '../support/assistants';
import { toolResultsOf } from '../support/strict';
import { chainOf, openDesk, provider } from './support/desk';
import { callAsOffered, expectAnswer, onTurns } from './support/scripts';

const hangs = () => new Promise<never>(() => {});

describe.each([
  ['claude-code', 'anthropic', 'openai-chat'],
  ['codex', 'openai-responses', 'anthropic'],
])('%s finishes its task when %s goes silent', (id, from, to) => {
  test.for([
    ['before an answer', hangs],
    ['in the middle of an answer', () => ({ text: 'The word i', stalls: true })],
  ] as const)('%s', async ([, goSilent], { annotate }) => {
    const providers = [await provider(from), await provider(to)];
    const [first, second] = providers;
    const desk = await openDesk({ ...chainOf(providers), governance: {} });
    const read = readFileCall[id](desk.writeNote('note.txt', 'WORD-heron\n'));
    const times = { silent: 0, takenOver: 0 };
    first.respond = onTurns(({ body }) => {
      if (toolResultsOf(body).length === 0) return { calls: [callAsOffered(body, read)] };
      times.silent = performance.now();
      first.respond = hangs;
      return goSilent();
    });
    second.respond = onTurns(({ body }) => {
      times.takenOver = performance.now();
      return { text: `The word is ${/(?<=WORD-)\w+/.exec(toolResultsOf(body).join())}.` };
    });
    const start = await desk.connect(id);

    expectAnswer(await start('Which word is in the note?'), 'The word is heron.', providers);
    // Only a canary ends the wait this way: without one, the last request would be the user's.
    expect(first.requests.at(-1).text).toContain(CANARY_TEXT);
    await annotate(`The silence cost ${((times.takenOver - times.silent) / 1000).toFixed(1)} s`);
  });
});
