import { describe, expect, it } from 'vitest';
import { chat, chatTool, messages, responses, text, toolResult, toolUse, user } from './samples.ts';
import { targetOf } from './translate.ts';

const mark = { cache_control: { type: 'ephemeral' } };
const droppedFor = (flavour, client, request) => targetOf(flavour).translate(client, request).dropped;
const loop = (result: object) => [
  user,
  { role: 'assistant', content: [toolUse('a')] },
  { role: 'user', content: [result] },
];

describe('the request log names', () => {
  it.each([
    ['system text', { system: [{ ...text('Be brief.'), ...mark }] }],
    ['a tool', { tools: [{ name: 'f', input_schema: { type: 'object' }, ...mark }] }],
    ['a result', { messages: loop({ ...toolResult('a'), ...mark }) }],
    ["a result's text", { messages: loop(toolResult('a', [{ ...text('x'), ...mark }])) }],
  ])('cache_control on %s, where it is lost', (_place, fields) => {
    expect(droppedFor('openai-chat', 'anthropic', messages(fields))).toEqual(['cache_control']);
    expect(droppedFor('anthropic', 'anthropic', messages(fields))).toEqual([]);
  });

  it("a message's name, which a call's name is not", () => {
    const named = chat({ messages: [{ ...user, name: 'ada' }] });
    expect(droppedFor('anthropic', 'openai-chat', named)).toEqual(['messages[].name']);
    const input = [user, { type: 'function_call', call_id: 'a', name: 'f', arguments: '{}' }];
    expect(droppedFor('anthropic', 'openai-responses', responses({ input }))).toEqual([]);
  });

  it("Claude Code's billing line", () => {
    const request = messages({ system: [text('x-anthropic-billing-header: cch=aaaaa')] });
    expect(droppedFor('openai-chat', 'anthropic', request)).toEqual(['the billing line']);
  });

  it('thinking that a forced tool turned off', () => {
    const request = chat({ reasoning_effort: 'high', tools: [chatTool()], tool_choice: 'required' });
    expect(droppedFor('deepseek', 'openai-chat', request)).toEqual(['thinking']);
  });
});
