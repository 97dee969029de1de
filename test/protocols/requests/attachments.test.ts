import { describe, expect, it } from 'vitest';
import { chat, image, messages, toolResult, toolUse, user } from './samples.ts';
import { accepted, targetOf } from './translate.ts';

describe('an image', () => {
  it('reaches Anthropic under its true type, whatever the client called it', () => {
    const content = [{ type: 'image_url', image_url: { url: 'data:image/png;base64,/9j/4AAQ' } }];
    const body = accepted(
      targetOf('anthropic'),
      'openai-chat',
      chat({ messages: [{ role: 'user', content }] }),
    );
    expect(body.messages[0].content[0].source.media_type).toBe('image/jpeg');
  });

  it('is pointed to by the result that held it, also where a turn must come between them', () => {
    const history = [
      user,
      { role: 'assistant', content: [toolUse('a')] },
      { role: 'user', content: [toolResult('a', [image])] },
    ];
    const body = accepted(targetOf('mistral'), 'anthropic', messages({ messages: history }));
    expect(body.messages.slice(2)).toMatchObject([
      { role: 'tool', content: '(The attachment is in the next user message.)' },
      { role: 'assistant' },
      { role: 'user', content: [{ type: 'image_url' }] },
    ]);
  });
});
