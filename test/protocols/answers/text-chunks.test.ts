import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ChatStreamReader } from '../../../src/protocols/openai-chat/read-stream.ts';

const PIECES = ['a', '?', 'm', 'content', ' ', 'é', '😀', '\\"', '\\\\', '\\n', '\\u0061', '\\ud83d'];
/** These end the string early or break it. */
const BREAKS = ['"', '\\', '\t', '","refusal":"no', '"},"finish_reason":"stop","x":{"y":"'];
const literal = fc
  .array(fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...PIECES) }, fc.constantFrom(...BREAKS)), {
    maxLength: 2,
  })
  .map((pieces) => pieces.join(''));

const FORMS = [
  '{"model":"m","choices":[{"index":0,"delta":{"content":"T"},"finish_reason":null}]}',
  '{"choices":[{"index":0,"delta":{"role":"assistant","content":"T"}}],"model":"m"}',
  '{"choices":[{"index":0,"delta":{"reasoning_content":"T","content":null}}]}',
  '{"choices":[{"index":0,"delta":{"reasoning":"T"}}]}',
  '{"choices":[{"index":0,"delta":{"content":"a"}}],"padding":"T"}',
  '{"choices":[{"index":0,"delta":{"content":"T"}}],"usage":{"prompt_tokens":1}}',
  '{"choices":[{"index":0,"delta":{"content":"T"},"finish_reason":"length"}]}',
  '{"choices":[{"index":1,"delta":{"content":"T"}},{"index":0,"delta":{}}]}',
  '{"choices":[{"delta":{"content":"T"}}]}',
  '{"choices":[{"index":0,"delta":{"content":"T","tool_calls":[{"index":0,"function":{"arguments":"x"}}]}}]}',
];
const run = fc
  .tuple(fc.constantFrom(...FORMS), fc.array(literal, { minLength: 1, maxLength: 6 }))
  .map(([form, texts]) => texts.map((text) => form.replace('T', () => text)));

function read(chunks: string[], event?: string) {
  const reader = new ChatStreamReader(() => 'call_1');
  return [...chunks, '[DONE]'].map((data) => {
    const events = [];
    try {
      return [reader.read({ text: data, data, event }, events), events];
    } catch {
      return 'unreadable';
    }
  });
}

it('a chunk that repeats the form of the last means what it would if it were parsed', () => {
  // A frame with an event line is always parsed.
  const property = fc.property(fc.array(run, { maxLength: 4 }), (runs) => {
    expect(read(runs.flat())).toEqual(read(runs.flat(), 'message'));
  });
  fc.assert(property, { seed: 8, numRuns: 1000 });
});
