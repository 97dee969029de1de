import { describe, expect, it } from 'vitest';
import { chunk, STREAM_END } from '../../support/harness.ts';
import { startReplay } from '../../support/replay.ts';

const [FIRST, SECOND] = '😀'.split('');
const input = (index: number, text: string, id?: string) => ({
  tool_calls: [{ index, id, function: { name: id, arguments: text } }],
});

describe('a character that the provider split between two chunks', () => {
  const deltas = [
    ...[`Hm ${FIRST}`, SECOND].map((text) => ({ reasoning_content: text })),
    ...['Hi ', FIRST, SECOND + FIRST, `${SECOND}!`].map((content) => ({ content })),
    input(0, `{"a":"${FIRST}`, 'f'),
    input(1, `{"b":"${FIRST}`, 'g'),
    input(0, `${SECOND}"}`),
    input(1, `${SECOND}"}`),
  ];
  const body = deltas.map((delta) => chunk(delta)).join('') + STREAM_END;

  it.each(['openai-responses', 'anthropic', 'ollama'])(
    'reaches a client of %s in one event',
    async (client) => {
      const { ask, post } = await startReplay();
      expect((await post(client, { protocol: 'openai-chat', body })).text).not.toMatch(/\\ud[89a-f]/);
      expect(await ask(client, { protocol: 'openai-chat', body })).toMatchObject({
        reasoning: 'Hm 😀',
        text: 'Hi 😀😀!',
        tool_calls: [{ arguments: { a: '😀' } }, { arguments: { b: '😀' } }],
      });
    },
  );
});
