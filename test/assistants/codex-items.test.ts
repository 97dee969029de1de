import { test } from 'vitest';
import { readFileCall } from '../support/assistants';
import { toolResultsOf } from '../support/strict';
import { chainOf, openDesk, provider } from './support/desk';
import { callAsOffered, expectAnswer, onTurns } from './support/scripts';

const TASK = 'Name the bird of the marsh.';

test('codex finishes a task with a sub-agent at a chat target', async () => {
  const model = await provider('openai-chat');
  const desk = await openDesk({ ...chainOf([model]), aliases: { 'gpt-*': 'auto' } });
  model.respond = onTurns(({ body }) => {
    const heard = JSON.stringify(body.messages.filter(({ role }) => role === 'user'));
    if (heard.includes(TASK)) return { text: 'It is the BIRD-heron.' };
    const bird = /BIRD-(\w+)/.exec(JSON.stringify(body.messages))?.[1];
    if (bird) return { text: `My helper says ${bird}.` };
    const waits = { name: 'wait_agent', arguments: { timeout_ms: 30000 } };
    const spawns = {
      name: 'spawn_agent',
      arguments: { task_name: 'birds', message: TASK, fork_turns: 'none' },
    };
    return { calls: [callAsOffered(body, toolResultsOf(body).length === 0 ? spawns : waits)] };
  });
  const start = await desk.connect('codex');
  const run = await start('Ask a helper about the bird.', { args: ['--model', 'gpt-6.2-sol'] });
  expectAnswer(run, 'My helper says heron.', [model]);
});

test('codex compacts by its trigger at a chat target, and goes on from the summary', async () => {
  const model = await provider('openai-chat');
  const desk = await openDesk(chainOf([model], { max_context: 128_000 }));
  const reads = readFileCall.codex(desk.writeNote('note.txt', 'A note\n'));
  model.respond = onTurns(({ body, text }) => {
    if (text.includes('replaced by this summary') && text.includes('WORD-otter'))
      return { text: 'The word is otter.' };
    if (body.tool_choice === 'none') return { text: 'I found WORD-otter.' };
    return { calls: [callAsOffered(body, reads)], usage: { input: 123_000, output: 10 } };
  });
  const start = await desk.connect('codex');
  // Codex asks the provider to compact only when that has this name.
  const run = await start('Find the word.', {
    args: ['-c', 'model_providers.turnout.name="OpenAI"'],
    timeoutMs: 60_000,
  });
  expectAnswer(run, 'The word is otter.', [model]);
});
