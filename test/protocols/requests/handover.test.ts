import { describe, expect, it } from 'vitest';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { replies, says, startChain, startTestProxy } from '../../support/harness.ts';
import { FLAVOUR_NAMES, signaturesIn, toolResultsOf } from '../../support/strict/index.ts';
import { configOf, readsFile, startStrict, startStrictProxy, talk } from './strict-proxy.ts';

const SIGNERS = ['anthropic', 'openai-responses', 'gemini', 'gemini-native'] as const;
const STAND_IN = 'skip_thought_signature_validator';

function signaturesSentTo(provider, request = provider.requests.at(-1)) {
  return signaturesIn(request.text).filter((signature) => signature !== STAND_IN);
}

async function startEveryFlavour() {
  const providers = {};
  for (const flavour of FLAVOUR_NAMES) providers[`p-${flavour}`] = await startStrict(flavour);
  const config = configOf(providers);
  config.providers['p-openai-chat'].preset = 'openai';
  return { providers, proxy: await startTestProxy(config) };
}

describe.each(PROTOCOLS)('a tool loop of a client of %s', (client) => {
  it.each(FLAVOUR_NAMES)('begun on %s continues on every other provider, and back', async (flavour) => {
    const { providers, proxy } = await startEveryFlavour();
    const firstName = `p-${flavour}`;
    const first = providers[firstName];
    const others = Object.entries(providers).filter(([name]) => name !== firstName);
    for (const [index, [name, second]] of others.entries()) {
      const dialogue = talk(client, proxy, { stream: index % 2 === 0 });
      const parallel = [...readsFile('a').calls, ...readsFile('b').calls];
      first.issued.length = 0;
      first.script({ reasoning: 'Two files.', text: 'Looking.', calls: parallel }, { text: 'All read.' });
      second.script(readsFile('c'));
      const answerCalls = () => dialogue.answerCalls((call) => `contents of ${call.arguments.path}`);

      await dialogue.ask({ model: firstName });
      await answerCalls().ask({ model: name });
      expect((await answerCalls().ask({ model: firstName })).text).toBe('All read.');

      expect([...first.rejections, ...second.rejections], name).toEqual([]);
      expect(toolResultsOf(first.requests.at(-1).body)).toEqual(
        ['a', 'b', 'c'].map((path) => `contents of ${path}`),
      );
      expect(signaturesSentTo(second), name).toEqual([]);
      expect(signaturesSentTo(first), name).toEqual(first.issued);
      expect(first.issued).toHaveLength(SIGNERS.includes(flavour) ? 1 : 0);
    }
  });

  it.each(SIGNERS)('fails over from %s to another account, and returns after a restart', async (flavour) => {
    const [one, other] = [await startStrict(flavour), await startStrict(flavour)];
    one.script(readsFile('a'), { fail: 503 }, { text: 'Back on one.' });
    other.script(readsFile('b'), { text: 'Back on the other.' });
    const config = configOf({ one, other });
    const proxy = await startTestProxy(config);
    const dialogue = talk(client, proxy, { stream: true });
    await dialogue.ask();
    expect((await dialogue.answerCalls('A').ask()).tool_calls).toMatchObject([{ arguments: { path: 'b' } }]);
    await proxy.close(0);

    const { url } = await startTestProxy(config, { home: proxy.home });
    expect((await dialogue.answerCalls('B').ask({ url, model: 'one' })).text).toBe('Back on one.');
    expect((await dialogue.say('More.').ask({ url, model: 'other' })).text).toBe('Back on the other.');
    expect(one.issued).toHaveLength(1);
    // Claude can't start to think on a budget in the middle of a loop.
    expect(other.issued).toHaveLength(flavour === 'anthropic' ? 0 : 1);
    for (const provider of [one, other]) {
      expect(provider.rejections).toEqual([]);
      expect(signaturesSentTo(provider)).toEqual(provider.issued);
    }
  });

  it.each([...SIGNERS, 'deepseek'])(
    'goes on at %s when the client throws reasoning away',
    async (flavour) => {
      const provider = (await startStrict(flavour)).script(readsFile('a'));
      const dialogue = talk(client, await startStrictProxy({ provider }), { keepReasoning: false });
      await dialogue.ask();
      await dialogue.answerCalls('A').ask();
      expect(provider.rejections).toEqual([]);
      // Claude's signature is good only with its text, which Turnout never keeps.
      expect(signaturesSentTo(provider)).toEqual(flavour === 'anthropic' ? [] : provider.issued);
    },
  );

  it("returns DeepSeek's reasoning with its call", async () => {
    const provider = (await startStrict('deepseek')).script(readsFile('a'));
    const dialogue = talk(client, await startStrictProxy({ provider }), { stream: true });
    await dialogue.ask();
    await dialogue.answerCalls('A').ask();
    expect(provider.requests[1].body.messages[1].reasoning_content).toBe('I need a.');
  });

  it('keeps Claude thinking through its own tool loop', async () => {
    const provider = (await startStrict('anthropic')).script(readsFile('a'), readsFile('b'));
    const dialogue = talk(client, await startStrictProxy({ provider }), { stream: true });
    await dialogue.ask();
    await dialogue.answerCalls('A').ask();
    await dialogue.answerCalls('B').ask();
    expect(provider.requests.map(({ body }) => body.thinking.type)).toEqual([
      'enabled',
      'enabled',
      'enabled',
    ]);
    expect(signaturesSentTo(provider)).toEqual(provider.issued);
  });
});

describe('signed reasoning', () => {
  it("is not sent with the pool's next key", async () => {
    const provider = await startStrict('openai-responses', { keys: ['key-one', 'key-two'] });
    provider.script(readsFile('a'), { fail: 429 });
    const dialogue = talk('openai-responses', await startStrictProxy({ provider }));
    await dialogue.ask();
    await dialogue.answerCalls('A').ask();
    expect(provider.rejections).toEqual([]);
    expect(provider.requests.map((request) => signaturesSentTo(provider, request).length)).toEqual([0, 1, 0]);
  });

  it.each(['anthropic', 'openai-responses'])(
    'from before Turnout costs one attempt, once: %s',
    async (flavour) => {
      const elsewhere = (await startStrict(flavour)).script(readsFile('a'));
      const provider = (await startStrict(flavour, { keys: ['key-one', 'key-two'] })).script(readsFile('b'));
      const dialogue = talk(flavour, await startStrictProxy({ provider }));
      const body = flavour === 'anthropic' ? { thinking: { type: 'enabled', budget_tokens: 1024 } } : {};
      await dialogue.ask({ url: elsewhere.url, key: elsewhere.keys[0], model: elsewhere.model, body });
      await dialogue.answerCalls('A').ask();
      await dialogue.answerCalls('B').ask();

      expect(provider.requests.map(({ rejection }) => rejection !== undefined)).toEqual([true, false, false]);
      expect(signaturesSentTo(provider)).toEqual(provider.issued);
      expect(JSON.stringify(provider.requests.map(({ headers }) => headers))).not.toContain('key-two');
    },
  );
});

describe("OpenRouter's reasoning details", () => {
  const detail = {
    type: 'reasoning.text',
    text: 'Hm.',
    signature: 'signed',
    format: 'anthropic-claude-v1',
    index: 0,
  };
  const call = { id: 'call_1', type: 'function', function: { name: 'read', arguments: '{}' } };
  const message = {
    role: 'assistant',
    content: null,
    reasoning: 'Hm.',
    reasoning_details: [detail],
    tool_calls: [call],
  };
  const answer = {
    id: 'gen-1',
    object: 'chat.completion',
    choices: [{ index: 0, message, finish_reason: 'tool_calls' }],
  };

  it.each(PROTOCOLS)('return to it alone, from a client of %s', async (client) => {
    const providers = { router: { preset: 'openrouter', protocol: 'openai-chat' } };
    const { router, other, proxy } = await startChain(
      { router: replies(200, answer), other: says('Go on.') },
      { providers },
    );
    const dialogue = talk(client, proxy, { model: 'router/m' });
    await dialogue.ask();
    await dialogue.answerCalls('A').ask({ model: 'other/m' });
    await dialogue.say('More.').ask();
    expect(JSON.stringify(other.requests[0].body)).not.toContain('signed');
    expect(router.requests[1].body.messages[1].reasoning_details).toEqual([detail]);
  });
});
