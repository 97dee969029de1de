import { describe, expect, it } from 'vitest';
import { startStrict, startStrictProxy } from '../protocols/requests/strict-proxy.ts';
import { geminiTurn } from '../support/clients/gemini.ts';
import { startTestProxy } from '../support/harness.ts';

const unknownName = (name: string, place: string) =>
  `Invalid JSON payload received. Unknown name "${name}" at '${place}': Cannot find field.`;
const tools = [
  {
    type: 'function',
    function: {
      name: 'f',
      parameters: { type: 'object', properties: { a: { type: 'string', pattern: '^a' } } },
    },
  },
];
const loop = [
  { role: 'user', content: 'Hi' },
  {
    role: 'assistant',
    tool_calls: [{ id: 'c1', type: 'function', function: { name: 'f', arguments: '{}' } }],
  },
  { role: 'tool', tool_call_id: 'c1', content: 'Done' },
];

/** What a chat client asks, what of the request Google then refuses and in which words, and what must stay. */
const REFUSALS: [string, object, RegExp, string, RegExp][] = [
  [
    'a penalty',
    { presence_penalty: 0.5, temperature: 0.2 },
    /presencePenalty/,
    'Penalty is not enabled for this model',
    /temperature/,
  ],
  [
    'a setting',
    { seed: 7, temperature: 0.2 },
    /"seed"/,
    unknownName('seed', 'generation_config'),
    /temperature/,
  ],
  [
    'a level',
    { reasoning_effort: 'medium' },
    /MEDIUM/,
    'Thinking level MEDIUM is not supported for this model. Please retry with other thinking level.',
    /includeThoughts/,
  ],
  [
    'levels',
    { reasoning_effort: 'high' },
    /thinkingLevel/,
    'Thinking level is not supported for this model.',
    /includeThoughts/,
  ],
  [
    'to stop thinking',
    { reasoning_effort: 'none', temperature: 0.2 },
    /"thinkingBudget":0/,
    'Budget 0 is invalid. This model only works in thinking mode.',
    /temperature/,
  ],
  [
    'any thinking',
    { reasoning_effort: 'high', temperature: 0.2 },
    /thinkingConfig/,
    'Unable to submit request because thinking is not supported by this model.',
    /temperature/,
  ],
  [
    'an output limit',
    { max_tokens: 100_000 },
    /"maxOutputTokens":100000/,
    'Unable to submit request because it has a maxOutputTokens value of 100000 but the supported range is from 1 (inclusive) to 65537 (exclusive).',
    /"maxOutputTokens":65536/,
  ],
  [
    'a keyword',
    { tools },
    /pattern/,
    unknownName('pattern', 'tools[0].function_declarations[0].parameters'),
    /"type":"string"/,
  ],
  [
    'the ids of calls',
    { tools, messages: loop },
    /"id"/,
    unknownName('id', 'contents[1].parts[0].function_call'),
    /Done/,
  ],
];

describe("a refusal in Google's words", () => {
  it.each(REFUSALS)('of %s is repaired, and remembered', async (_title, fields, refused, message, kept) => {
    const provider = await startStrict('gemini-native', { model: 'unlisted' });
    provider.respond = ({ text }) => (refused.test(text) ? { fail: 400, message } : { text: 'Hello' });
    const proxy = await startTestProxy({ providers: { g: { ...provider.config, preset: undefined } } });
    const ask = () => proxy.chat({ model: 'g/unlisted', ...fields });
    expect((await ask()).status).toBe(200);
    expect(provider.requests.at(-1).text).toMatch(kept);
    const calls = provider.requests.length;
    expect(calls).toBeGreaterThan(1);
    expect((await ask()).status).toBe(200);
    expect(provider.requests).toHaveLength(calls + 1);
    expect(provider.rejections).toEqual([]);
  });

  it("of a field in a Gemini client's own request costs that field alone", async () => {
    const provider = await startStrict('gemini-native');
    const proxy = await startStrictProxy({ provider });
    const request = {
      contents: [geminiTurn('Hi')],
      generationConfig: { temperature: 0.2, mediaResolution: 'LOW' },
    };
    expect((await proxy.call('POST', '/v1beta/models/all:generateContent', request)).status).toBe(200);
    expect(provider.requests.at(-1).body.generationConfig).toMatchObject({
      temperature: 0.2,
      thinkingConfig: {},
    });
  });
});
