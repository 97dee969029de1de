import { describe, expect, it } from 'vitest';
import { chat, chatCall, chatResult, image, messages, text, toolResult, toolUse, user } from './samples.ts';
import { accepted, targetOf } from './translate.ts';

const claude = targetOf('anthropic');
const openAi = targetOf('openai-chat');
const roles = (entries) => entries.map((entry) => entry.role ?? entry.type);

describe('call ids', () => {
  const ids = ['functions.f:0', 'functions_f_0'];
  const request = chat({ messages: [user, ...ids.flatMap((id) => [chatCall(id), chatResult(id)])] });

  it('are replaced for Anthropic in call and result alike, without collisions', () => {
    const blocks = accepted(claude, 'openai-chat', request)
      .messages.slice(1)
      .map(({ content }) => content[0]);
    expect(blocks[0].id).toBe(blocks[1].tool_use_id);
    expect(blocks[0].id).not.toBe('functions_f_0');
    expect(blocks[2].id).toBe('functions_f_0');
  });

  it('stay as they are for Kimi, also long ones and those that a later turn uses again', () => {
    const id = `functions.${'long'.repeat(10)}:0`;
    const history = [
      user,
      ...[id, id].flatMap((one) => [{ ...chatCall(one), reasoning_content: '' }, chatResult(one)]),
    ];
    const kimi = targetOf('openai-chat', { preset: 'moonshot', model: 'kimi-k2' });
    expect(kimi.translate('openai-chat', chat({ messages: history })).body.messages).toEqual(history);
  });
});

describe('damaged history', () => {
  it('gives an interrupted call a result that says so', () => {
    const sent = accepted(openAi, 'openai-chat', chat({ messages: [user, chatCall('a'), user] })).messages;
    expect(roles(sent)).toEqual(['user', 'assistant', 'tool', 'user']);
    expect(sent[2].content).toContain('interrupted');
  });

  it('keeps a result whose call was compacted away as the words of the user', () => {
    const [sent] = accepted(openAi, 'openai-chat', chat({ messages: [chatResult('a')] })).messages;
    expect(sent).toEqual({ role: 'user', content: expect.stringContaining('for a') });
  });

  it('moves a result up to its call', () => {
    const request = chat({ messages: [user, chatCall('a'), user, chatResult('a')] });
    expect(accepted(openAi, 'openai-chat', request).messages).toEqual([
      user,
      chatCall('a'),
      chatResult('a'),
      user,
    ]);
  });

  it('reads empty arguments as an empty object, and sends no empty text beside the call', () => {
    const request = chat({ messages: [user, chatCall('a', ''), chatResult('a')] });
    expect(accepted(claude, 'openai-chat', request).messages[1].content).toEqual([toolUse('a')]);
    expect(accepted(openAi, 'openai-chat', request).messages[1].tool_calls[0].function.arguments).toBe('{}');
  });

  it("never turns a blank message of the user's into a prefill", () => {
    const request = chat({
      messages: [user, { role: 'assistant', content: 'Yes.' }, { ...user, content: '' }],
    });
    expect(roles(accepted(claude, 'openai-chat', request).messages)).toEqual(['user', 'assistant', 'user']);
  });

  it('keeps long integers in arguments digit for digit', () => {
    const request = chat({ messages: [user, chatCall('a', '{"id":12345678901234567891}'), chatResult('a')] });
    for (const target of [claude, targetOf('ollama'), targetOf('openai-responses')]) {
      expect(target.translate('openai-chat', request).text).toContain('12345678901234567891');
    }
  });
});

describe('an image in a tool result', () => {
  const request = messages({
    messages: [
      user,
      { role: 'assistant', content: [toolUse('a'), toolUse('b')] },
      { role: 'user', content: [toolResult('a', [image])] },
      { role: 'user', content: [toolResult('b')] },
    ],
  });

  it("follows all of the turn's results in chat", () => {
    const sent = accepted(openAi, 'anthropic', request).messages;
    expect(roles(sent)).toEqual(['user', 'assistant', 'tool', 'tool', 'user']);
    expect(sent[2].content).not.toContain('AAAA');
    expect(sent[4].content).toEqual([
      { type: 'image_url', image_url: { url: 'data:image/png;base64,AAAA' } },
    ]);
  });

  it('stays an image inside the result in Responses and Ollama', () => {
    const { input } = accepted(targetOf('openai-responses'), 'anthropic', request);
    expect(input[3].output).toMatchObject([{ type: 'input_image' }]);
    expect(accepted(targetOf('ollama'), 'anthropic', request).messages[2].images).toEqual(['AAAA']);
  });
});

describe('system text among the messages', () => {
  const late = messages({ system: 'Top.', messages: [user, { role: 'system', content: 'Late.' }] });

  it('stays where it is, in a role that the target takes', () => {
    expect(roles(accepted(openAi, 'anthropic', late).messages)).toEqual(['system', 'user', 'system']);
    expect(roles(accepted(claude, 'anthropic', late).messages)).toEqual(['user', 'user']);
    const newer = targetOf('anthropic', { model: 'claude-opus-5-5' });
    expect(accepted(newer, 'anthropic', late).messages).toEqual(late.messages);
  });

  it('may open the messages', () => {
    const request = messages({ messages: [{ role: 'system', content: 's' }, user] });
    expect(
      accepted(targetOf('anthropic', { model: 'unlisted' }), 'anthropic', request).messages[0].role,
    ).toBe('user');
    expect(accepted(targetOf('openai-responses'), 'anthropic', request).input[0]).toMatchObject({
      role: 'developer',
      content: 's',
    });
  });

  it("loses Claude Code's changing billing line, except on the way to Anthropic", () => {
    const withLine = (hash) =>
      messages({ system: [text(`x-anthropic-billing-header: cch=${hash}`), text('Top.')] });
    expect(accepted(openAi, 'anthropic', withLine('aaaaa'))).toEqual(
      accepted(openAi, 'anthropic', withLine('bbbbb')),
    );
    expect(accepted(claude, 'anthropic', withLine('aaaaa')).system).toEqual(withLine('aaaaa').system);
  });
});

describe("another model's tool turn", () => {
  const history = [
    user,
    { role: 'assistant', content: [toolUse('t')] },
    { role: 'user', content: [toolResult('t')] },
  ];
  const request = messages({ messages: history, thinking: { type: 'enabled', budget_tokens: 1024 } });

  it.each(['claude-sonnet-4-5', 'unlisted'])('turns thinking on a budget off for %s', (model) => {
    expect(accepted(targetOf('anthropic', { model }), 'anthropic', request).thinking).toEqual({
      type: 'disabled',
    });
  });

  it('gets reasoning of its own for DeepSeek when the message before it has some', () => {
    const before = { role: 'assistant', content: 'So.', reasoning_content: 'Hm.' };
    const split = chat({ messages: [user, before, chatCall('a'), chatResult('a')] });
    expect(accepted(targetOf('deepseek'), 'openai-chat', split).messages[2].reasoning_content).toBeTruthy();
  });

  it('gets the stand-ins that DeepSeek and Gemini demand', () => {
    expect(accepted(targetOf('deepseek'), 'anthropic', request).messages[1].reasoning_content).toBeTruthy();
    expect(targetOf('gemini').translate('anthropic', request).text).toContain(
      'skip_thought_signature_validator',
    );
  });
});

describe('cache breakpoints', () => {
  it('end the tools, the system text and the last two messages of the user', () => {
    const said = { role: 'assistant', content: 'Yes.' };
    const history = [{ role: 'system', content: 's' }, user, said, user, said, user];
    const tools = [{ type: 'function', function: { name: 'f' } }];
    const sent = accepted(claude, 'openai-chat', chat({ messages: history, tools }));
    const groups = [sent.tools, sent.system, ...sent.messages.map(({ content }) => content)];
    const marked = groups.map((blocks) => 'cache_control' in blocks.at(-1));
    expect(marked).toEqual([true, true, false, false, true, false, true]);
  });

  it('are left to a client that could set its own', () => {
    expect(claude.translate('anthropic', messages()).text).not.toContain('cache_control');
  });
});
