import { describe, expect, it, onTestFinished } from 'vitest';
import { ask, startDialogue } from '../support/clients/index.ts';
import { describeWithRecordings, loadRecordings } from '../support/recordings.ts';
import {
  FLAVOUR_NAMES,
  ownerOf,
  startStrictProvider,
  toolResultsOf,
  validate,
} from '../support/strict/index.ts';

async function start(flavour) {
  const provider = await startStrictProvider(flavour);
  onTestFinished(() => provider.close());
  return { provider, options: { url: provider.url, key: provider.keys[0], model: provider.model } };
}

const THINKING = { anthropic: { thinking: { type: 'enabled', budget_tokens: 1024 } } };

function startLoop(provider, options) {
  provider.script({
    reasoning: 'I should look.',
    text: 'Looking.',
    calls: [{ name: 'read', arguments: { path: 'é' } }],
  });
  const body = THINKING[provider.flavour];
  return startDialogue(provider.protocol, {
    ...options,
    body,
    question: 'Read it.',
    tools: [{ name: 'read' }],
  });
}

describe('a strict provider', () => {
  // The chat SDK can't read Gemini's calls without an index, and the test client drops reasoning's other name.
  const flavours = FLAVOUR_NAMES.filter((flavour) => !['gemini', 'groq', 'cerebras'].includes(flavour));
  const cases = flavours.flatMap((flavour) => [true, false].map((stream) => ({ flavour, stream })));

  it.each(cases)(
    'runs a tool loop with the official SDK: $flavour, stream $stream',
    async ({ flavour, stream }) => {
      const { provider, options } = await start(flavour);
      const dialogue = startLoop(provider, { ...options, stream });
      expect(await dialogue.ask()).toMatchObject({
        text: 'Looking.',
        tool_calls: [{ name: 'read', arguments: { path: 'é' } }],
        input_tokens: 20,
      });
      expect((await dialogue.answerCalls('contents').ask()).text).toBe(`Hello from ${flavour}.`);
      expect(toolResultsOf(provider.requests[1].body)).toEqual(['contents']);
    },
  );

  it.each(['anthropic', 'openai-responses'])("rejects another account's signature: %s", async (flavour) => {
    const [issuer, other] = [await start(flavour), await start(flavour)];
    const dialogue = startLoop(issuer.provider, issuer.options);
    await dialogue.ask();
    expect(issuer.provider.issued).toHaveLength(1);
    await expect(dialogue.answerCalls('contents').ask(other.options)).rejects.toThrow(/signature|encrypted/);
  });

  it.each(FLAVOUR_NAMES)('fails as scripted: %s', async (flavour) => {
    const { provider, options } = await start(flavour);
    provider.script({ fail: 503 }, { fail: 'reset' }, { text: 'Hel', cut: true });
    for (let count = 0; count < 3; count++) {
      await expect(ask(provider.protocol, { ...options, stream: true })).rejects.toThrow();
    }
    expect(provider.rejections).toEqual([]);
    expect((await ask(provider.protocol, options)).text).toContain(flavour);
  });

  it('rejects a wrong key', async () => {
    const { options } = await start('anthropic');
    await expect(ask('anthropic', { ...options, key: 'wrong' })).rejects.toMatchObject({ status: 401 });
  });
});

describeWithRecordings('the strict providers and real traffic', () => {
  const flavourOf = ({ provider, protocol }) => {
    if (protocol !== 'openai-chat') return ownerOf(protocol);
    return provider === 'openai'
      ? protocol
      : FLAVOUR_NAMES.find((name) => name === provider && name !== 'ollama');
  };
  const recordings = loadRecordings().filter((recording) => recording.request && flavourOf(recording));

  it.each(recordings.filter(({ status }) => status === 200))('accept $name', (recording) => {
    const model = /models\/(.+):/.exec(recording.path ?? '')?.[1];
    expect(
      validate(flavourOf(recording), recording.request, { trustsSignatures: true, model }),
    ).toBeUndefined();
  });

  it('reject the recorded developer message in the very words of the real provider', () => {
    const { request, body } = recordings.find(({ name }) => name === 'openai-chat-400-developer-role');
    expect(validate('openai-chat', request)?.body).toEqual(JSON.parse(body));
  });
});
