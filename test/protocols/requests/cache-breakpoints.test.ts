import { describe, expect, it } from 'vitest';
import { chat, chatCall, chatResult, messages, text, toolResult, toolUse, user } from './samples.ts';
import { targetOf } from './translate.ts';

const through = (model: string) => targetOf('openai-chat', { preset: 'openrouter', model });
const claude = through('anthropic/claude-sonnet-4.6');
const marked = (words: string) => [{ ...text(words), cache_control: { type: 'ephemeral' } }];
const sent = (target, client, request) =>
  target.translate(client, request, { isChecked: false }).body.messages;
const contents = (list) => list.map(({ content }) => content);

const LONG = 'Be brief. '.repeat(500);
const loop = (system: unknown) => [
  { role: 'system', content: system },
  ...[user, chatCall('a'), chatResult('a'), chatCall('b'), chatResult('b')],
];

describe("Claude through OpenRouter's chat", () => {
  it('gets cache breakpoints after the system text and the last two turns', () => {
    const turn = (id: string) => [
      { role: 'assistant', content: [toolUse(id)] },
      { role: 'user', content: [toolResult(id, id)] },
    ];
    const request = messages({ system: LONG, messages: [user, ...turn('a'), ...turn('b')] });
    expect(contents(sent(claude, 'anthropic', request))).toEqual([
      marked(LONG),
      'Hi',
      null,
      marked('a'),
      null,
      marked('b'),
    ]);
    expect(JSON.stringify(sent(through('qwen/qwen3'), 'anthropic', request))).not.toContain('cache_control');
  });

  it('gets them from a chat client that set none', () => {
    expect(contents(sent(claude, 'openai-chat', chat({ messages: loop(LONG) })))).toEqual([
      marked(LONG),
      'Hi',
      '',
      marked('for a'),
      '',
      marked('for b'),
    ]);
  });

  it.each([
    ['has its own', marked(LONG)],
    ['is too short to be cached', 'Be brief.'],
  ])('is sent a chat request as it came when that %s', (_case, system) => {
    expect(sent(claude, 'openai-chat', chat({ messages: loop(system) }))).toEqual(loop(system));
  });
});
