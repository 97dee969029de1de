import { describe, expect, it } from 'vitest';
import { responsesStream } from '../support/answer-bodies.ts';
import { fails, says, startChain } from '../support/harness.ts';
import { sendsBytes } from '../support/replay.ts';
import { FINDING, PAGE, QUERY, SEARCHES } from '../support/searches.ts';
import { validate } from '../support/strict/validate.ts';

const MESSAGES_SEARCH = { type: 'web_search_20250305', name: 'web_search' };
const ASKS = {
  anthropic: { tools: [MESSAGES_SEARCH] },
  'openai-responses': { tools: [{ type: 'web_search' }] },
  gemini: { tools: [{ googleSearch: {} }] },
};

/** The route that each preset is asked on, and what of the request asks for the search. */
const SENT = {
  anthropic: [/\/v1\/messages$/, { tools: [MESSAGES_SEARCH] }],
  openai: [/\/v1\/responses$/, ASKS['openai-responses']],
  gemini: [/enerateContent/, ASKS.gemini],
  openrouter: [/\/chat\/completions$/, { tools: [{ type: 'openrouter:web_search' }] }],
};

const LINKS = {
  anthropic: ({ content }) => content.find(({ type }) => type === 'web_search_tool_result').content,
  'openai-responses': ({ output }) => output.at(-1).content[0].annotations,
  gemini: (native) =>
    JSON.parse(/"groundingChunks":(\[.*?])/.exec(JSON.stringify(native))[1]).map(({ web }) => ({
      ...web,
      url: web.uri,
    })),
};

const guesses = sendsBytes(responsesStream([{ type: 'response.output_text.delta', delta: 'A guess' }]));

function startSearcher(preset: string, options = {}) {
  const scripts = { plain: says('A guess'), searcher: sendsBytes({ ...SEARCHES[preset], sizes: [200] }) };
  return startChain(scripts, { providers: { searcher: { preset } }, ...options });
}

describe.each(Object.keys(SEARCHES))('a request for a search at %s', (preset) => {
  const clients = Object.keys(ASKS).filter((client) => client !== SEARCHES[preset].protocol);

  it.each(clients)(
    "passes over a target that can't, and gives a client of %s its sources",
    async (client) => {
      const { proxy, plain, searcher } = await startSearcher(preset);
      for (const stream of [true, false]) {
        const { text, finish, native } = await proxy.ask(client, { stream, body: ASKS[client] });
        expect([text, finish]).toEqual([FINDING, 'stop']);
        expect(LINKS[client](native)).toMatchObject([PAGE]);
        if (preset !== 'openrouter') expect(JSON.stringify(native)).toContain(QUERY);
      }
      const [route, body] = SENT[preset];
      expect(searcher.requests[0]).toMatchObject({ url: expect.stringMatching(route), body });
      expect(plain.requests).toEqual([]);
    },
  );
});

describe('a search', () => {
  it('is forced where it can be, in a form that the provider takes', async () => {
    const openai = await startSearcher('openai');
    await openai.proxy.ask('anthropic', {
      body: { ...ASKS.anthropic, tool_choice: { type: 'tool', name: 'web_search' } },
    });
    expect(openai.searcher.requests[0].body.tool_choice).toBe('required');
    const claude = await startSearcher('anthropic');
    await claude.proxy.ask('openai-responses', {
      body: { ...ASKS['openai-responses'], reasoning: { effort: 'low' } },
    });
    const { body, headers } = claude.searcher.requests[0];
    expect(JSON.stringify([body.tool_choice, body.system])).toContain('web_search');
    expect(
      validate('anthropic', { ...body, model: 'claude-sonnet-4-6' }, { account: 'a', headers }),
    ).toBeUndefined();
  });

  it('keeps its domains, in words where the target has no filter', async () => {
    const body = { tools: [{ ...MESSAGES_SEARCH, allowed_domains: ['birds.example'] }] };
    const openai = await startSearcher('openai');
    await openai.proxy.ask('anthropic', { body });
    expect(openai.searcher.requests[0].body.tools[0].filters).toEqual({ allowed_domains: ['birds.example'] });
    const google = await startSearcher('gemini');
    await google.proxy.ask('anthropic', { body });
    expect(JSON.stringify(google.searcher.requests[0].body.systemInstruction)).toContain('birds.example');
  });

  it('goes byte for byte to a target of its own protocol', async () => {
    const { proxy } = await startSearcher('anthropic');
    const request = {
      model: 'auto',
      stream: true,
      messages: [{ role: 'user', content: QUERY }],
      ...ASKS.anthropic,
    };
    expect((await proxy.call('POST', '/v1/messages', request)).text).toBe(SEARCHES.anthropic.body);
  });

  it("that another provider made is not sent back to Anthropic, which can't decrypt it", async () => {
    const { content } = (
      await (await startSearcher('openai')).proxy.ask('anthropic', { body: ASKS.anthropic })
    ).native;
    const { proxy, searcher } = await startSearcher('anthropic');
    const question = { role: 'user', content: QUERY };
    await proxy.ask('anthropic', {
      body: { ...ASKS.anthropic, messages: [question, { role: 'assistant', content }, question] },
    });
    expect(searcher.requests[0].body.messages[1].content).toEqual([{ type: 'text', text: FINDING }]);
  });
});

describe('search_model', () => {
  const scripts = (named) => ({ own: sendsBytes(SEARCHES.openai), named });
  const options = (search_model = 'named/m') => ({
    providers: { own: { protocol: 'openai-responses' }, named: { preset: 'openrouter' } },
    agent: { models: ['own/m'], search_model },
  });

  it('gets the searches, and nothing else', async () => {
    const { proxy, own, named } = await startChain(scripts(sendsBytes(SEARCHES.openrouter)), options());
    await proxy.ask('anthropic', { body: ASKS.anthropic });
    expect([own.requests.length, named.requests.length]).toEqual([0, 1]);
    await proxy.ask('anthropic', { body: { tools: [MESSAGES_SEARCH, { name: 'f', input_schema: {} }] } });
    expect([own.requests.length, named.requests.length]).toEqual([1, 1]);
  });

  it("falls back on the agent's own targets", async () => {
    const { proxy } = await startChain(scripts(fails(500)), options());
    expect((await proxy.ask('anthropic', { body: ASKS.anthropic })).text).toBe(FINDING);
  });

  it('is named in the error when it is unknown', async () => {
    const { proxy } = await startChain(scripts(fails(500)), options('nowhere'));
    await expect(proxy.ask('anthropic', { body: ASKS.anthropic })).rejects.toThrow(/search_model.*nowhere/);
  });
});

describe('a guess never passes for a search', () => {
  it.each(Object.keys(ASKS))(
    'with no target that can search, a client of %s is told the fix',
    async (client) => {
      const { proxy, plain } = await startChain({ plain: says('A guess') });
      await expect(proxy.ask(client, { body: ASKS[client] })).rejects.toThrow(/search_model/);
      expect(plain.requests).toEqual([]);
    },
  );

  it('from a target that ignores the tool: the next is asked, and the first is not blamed', async () => {
    const providers = { lazy: { protocol: 'openai-responses' }, searcher: { preset: 'openrouter' } };
    const { proxy } = await startChain(
      { lazy: guesses, searcher: sendsBytes(SEARCHES.openrouter) },
      { providers, governance: { failure_threshold: 1 } },
    );
    expect((await proxy.ask('anthropic', { stream: true, body: ASKS.anthropic })).text).toBe(FINDING);
    expect(Object.values(await proxy.breakers())).not.toContain('open');
    const alone = proxy.ask('anthropic', { model: 'lazy/m', body: ASKS.anthropic });
    await expect(alone).rejects.toThrow(/400.*without searching.*search_model/);
  });

  it('from a repair that leaves the tool out', async () => {
    const picky = (got) =>
      (got.raw.includes('web_search') ? fails(400, "Unsupported tool type: 'web_search'") : guesses)(got);
    const { proxy } = await startChain({ picky }, { providers: { picky: { protocol: 'openai-responses' } } });
    for (const client of ['anthropic', 'openai-responses']) {
      await expect(proxy.ask(client, { stream: true, body: ASKS[client] })).rejects.toThrow(/400/);
    }
  });
});

describe('a search that is offered beside other tools', () => {
  const offering = (search: object) => ({
    tools: [
      { type: 'function', name: 'f' },
      { type: 'web_search', ...search },
    ],
  });

  it('is offered by a target that has one, and its sources come back', async () => {
    const { proxy, searcher } = await startSearcher('anthropic');
    const { native } = await proxy.ask('openai-responses', {
      model: 'searcher/m',
      stream: true,
      body: offering({}),
    });
    expect(searcher.requests[0].body.tools.map(({ name }) => name)).toEqual(['web_search', 'f']);
    expect(searcher.requests[0].body.tool_choice).toBeUndefined();
    expect(native.output).toMatchObject([
      { content: [{ annotations: [PAGE] }] },
      { type: 'web_search_call' },
    ]);
  });

  it('is left out where there is none, or where the client allows no live search', async () => {
    const { proxy, plain, searcher } = await startSearcher('anthropic');
    expect((await proxy.ask('openai-responses', { body: offering({}) })).text).toBe('A guess');
    await proxy.ask('openai-responses', {
      model: 'searcher/m',
      body: offering({ external_web_access: false }),
    });
    expect(plain.requests[0].raw + searcher.requests[0].raw).not.toContain('web_search');
    const { requests } = (await proxy.admin('GET', '/admin/requests')).body;
    for (const { attempts } of requests) expect(attempts[0].dropped).toContain('the tool web_search');
  });
});
