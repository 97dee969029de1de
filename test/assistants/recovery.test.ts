import { expect, test } from 'vitest';
import { readFileCall } from '../support/assistants';
import { toolResultsOf } from '../support/strict';
import { chainOf, openDesk, provider } from './support/desk';
import { callAsOffered, expectAnswer, onTurns } from './support/scripts';

const SUMMARY = 'SUMMARY-OF-THE-NOTES';
const TOOL_TURNS = 4;

test.each([
  ['claude-code', 'anthropic', 'openai-chat'],
  ['claude-code', 'openai-chat', 'anthropic'],
  ['codex', 'openai-responses', 'anthropic'],
  ['codex', 'anthropic', 'openai-responses'],
  ['gemini-cli', 'gemini-native', 'anthropic'],
  ['opencode', 'openai-chat', 'anthropic'],
  ['opencode', 'anthropic', 'openai-chat'],
])('%s retries a stream from %s that breaks midway, and %s answers', async (id, from, to) => {
  const providers = [await provider(from), await provider(to)];
  let breaks = 0;
  providers[0].respond = onTurns(() => {
    breaks++;
    return { text: 'Half of an ans', cut: true };
  });
  providers[1].respond = onTurns(() => ({ text: 'The whole answer.' }));
  // A model that is known not to reason would go last for an assistant that asks for reasoning.
  const config = chainOf(providers, { capabilities: { reasoning: true } });
  const start = await (await openDesk(config)).connect(id);

  expectAnswer(await start('Say something.'), 'The whole answer.', providers);
  expect(breaks).toBe(1);
});

/** Reads notes until the window is full, summarises when asked, and finishes once it sees its summary. */
async function fillTheWindow(id, flavour, whenFull) {
  const model = await provider(flavour);
  const desk = await openDesk(chainOf([model], { max_context: 128_000 }));
  let isFull = false;
  model.respond = ({ body, text }) => {
    if (text.includes(SUMMARY)) return { text: 'Finished after compacting.' };
    if (isFull && /summar/i.test(JSON.stringify((body.messages ?? body.input).slice(-2))))
      return { text: SUMMARY };
    return onTurns(() => {
      const turn = toolResultsOf(body).length;
      const calls = [callAsOffered(body, readFileCall[id](desk.writeNote(`${turn}.txt`, `Note ${turn}\n`)))];
      isFull = turn >= TOOL_TURNS;
      return isFull ? whenFull(calls) : { calls };
    })({ body });
  };
  const start = await desk.connect(id);
  return { run: await start('Read the notes.'), model, start };
}

const anthropicOverflow = () => ({
  fail: 400,
  message: 'prompt is too long: 130000 tokens > 128000 maximum',
});
const openAiOverflow = () => ({
  fail: 400,
  message:
    "This model's maximum context length is 128000 tokens. However, your messages resulted in 130000 tokens.",
});

test("claude-code compacts on OpenAI's overflow error", async () => {
  const { run, model } = await fillTheWindow('claude-code', 'openai-chat', openAiOverflow);
  expectAnswer(run, 'Finished after compacting.', [model]);
});

test("opencode compacts on Anthropic's overflow error", async () => {
  const { run, model } = await fillTheWindow('opencode', 'anthropic', anthropicOverflow);
  // It exits with 1 after any error, even one that it has recovered from.
  expect(run.stdout, run.stderr).toContain('Finished after compacting.');
  expect(model.rejections).toEqual([]);
});

test("codex ends its turn on Anthropic's overflow error, and compacts at the next message", async () => {
  const { run, model, start } = await fillTheWindow('codex', 'anthropic', anthropicOverflow);
  expect(run.stderr).toContain('ran out of room');
  expectAnswer(await start('Go on.', { args: ['resume', '--last'] }), 'Finished after compacting.', [model]);
});

test.each([
  ['claude-code', 'openai-chat'],
  ['codex', 'anthropic'],
  ['opencode', 'openai-responses'],
])(
  '%s compacts in time, from the window that connect wrote and the usage that %s reports',
  async (id, flavour) => {
    const { run, model } = await fillTheWindow(id, flavour, (calls) => ({
      calls,
      usage: { input: 123_000, output: 10 },
    }));
    expectAnswer(run, 'Finished after compacting.', [model]);
  },
);
