import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readFileCall } from '../support/assistants';
import { toolResultsOf } from '../support/strict';
import { chainOf, openDesk, provider } from './support/desk';
import { callAsOffered, expectAnswer, onTurns } from './support/scripts';

const readByScript = (file) => ({
  name: 'exec',
  arguments: `text((await tools.exec_command(${JSON.stringify(readFileCall.codex(file).arguments)})).output)`,
});

/**
 * The first provider asks for a note and dies. The second must make sense of that history, ask for a second
 * note and answer with what both hold.
 */
async function handOver(id, from, to, { args, read = readFileCall[id], alongside = [] } = {}) {
  const providers = [await provider(from), await provider(to)];
  const [first, second] = providers;
  const desk = await openDesk({ ...chainOf(providers), aliases: { 'gpt-*': 'auto' } });
  const notes = [desk.writeNote('one.txt', 'WORD-heron\n'), desk.writeNote('two.txt', 'WORD-otter\n')];
  const ask = (body, calls) => ({
    reasoning: 'The note will say.',
    text: 'I will read it.',
    calls: calls.map((call) => callAsOffered(body, call)),
  });

  first.respond = onTurns(({ body }) => {
    first.respond = () => ({ fail: 'reset' });
    return ask(body, [read(notes[0]), ...alongside]);
  });
  second.respond = onTurns(({ body }) => {
    const results = toolResultsOf(body);
    if (results.length === 1 + alongside.length) return ask(body, [read(notes[1])]);
    return {
      text: `The words are ${results
        .join()
        .match(/(?<=WORD-)\w+/g)
        ?.join(' and ')}.`,
    };
  });

  const start = await desk.connect(id);
  expectAnswer(
    await start('Which words are in the notes?', { args }),
    'The words are heron and otter.',
    providers,
  );
  return desk;
}

describe('a tool loop survives the death of the provider that began it', () => {
  test.each([
    ['claude-code', 'anthropic', 'openai-responses'],
    ['claude-code', 'gemini', 'anthropic'],
    ['claude-code', 'openai-responses', 'ollama'],
    ['codex', 'openai-responses', 'anthropic'],
    ['codex', 'anthropic', 'gemini'],
    ['gemini-cli', 'gemini-native', 'anthropic'],
    ['gemini-cli', 'openai-responses', 'gemini-native'],
    ['claude-code', 'anthropic', 'gemini-native'],
    ['opencode', 'openai-chat', 'anthropic'],
    ['opencode', 'anthropic', 'openai-responses'],
  ])('%s, from %s to %s', (id, from, to) => handOver(id, from, to));

  // Codex picks its dialect by the model's name. The cases above have the one for names that it doesn't know.
  describe.each([
    ['openai-responses', 'anthropic'],
    ['anthropic', 'openai-chat'],
  ])('from %s to %s', (from, to) => {
    test('codex with a freeform tool, called in parallel with a function', async () => {
      const patch = {
        name: 'apply_patch',
        arguments: '*** Begin Patch\n*** Add File: new.txt\n+made\n*** End Patch\n',
      };
      const args = ['--model', 'gpt-5.5'];
      const { cwd } = await handOver('codex', from, to, { args, alongside: [patch] });
      expect(readFileSync(join(cwd, 'new.txt'), 'utf8')).toBe('made\n');
    });

    test('codex with its tools in the input, driven by a script', () =>
      handOver('codex', from, to, { args: ['--model', 'gpt-6.2-sol'], read: readByScript }));
  });

  test.runIf(process.env.ALL_ASSISTANTS).each([
    ['continue', 'openai-chat', 'anthropic'],
    ['continue', 'anthropic', 'gemini'],
    ['copilot', 'openai-chat', 'anthropic'],
    ['copilot', 'anthropic', 'openai-responses'],
    ['qwen-code', 'openai-chat', 'anthropic'],
    ['kilo', 'anthropic', 'openai-chat'],
    ['cline', 'gemini', 'anthropic'],
    ['cline', 'openai-responses', 'ollama'],
  ])('%s, from %s to %s', (id, from, to) => handOver(id, from, to));
});
