import { describe, expect, it } from 'vitest';
import { FLAVOUR_NAMES, FLAVOURS, sign, validate } from '../support/strict/index.ts';

const user = { role: 'user', content: 'Hi' };
const said = (content) => ({ role: 'assistant', content });
const chatCall = (id, extra = {}) => ({
  role: 'assistant',
  tool_calls: [{ id, type: 'function', function: { name: 'f', arguments: '{}' }, ...extra }],
});
const chatLoop = (id, extra?) => [
  user,
  chatCall(id, extra),
  { role: 'tool', tool_call_id: id, content: 'x' },
];
const chatTools = (parameters, extra = {}) => [
  { type: 'function', function: { name: 'f', parameters, ...extra } },
];
const withProperty = (schema) => ({ type: 'object', properties: { a: schema } });
const use = (id) => ({ type: 'tool_use', id, name: 'f', input: {} });
const result = (id) => ({ role: 'user', content: [{ type: 'tool_result', tool_use_id: id, content: 'x' }] });
const thought = (signature, thinking = 'x') => ({ type: 'thinking', thinking, signature });
const text = { type: 'text', text: 'y' };
const budget = { type: 'enabled', budget_tokens: 1024 };
const call = { type: 'function_call', call_id: 'c', name: 'f', arguments: '{}' };
const output = { type: 'function_call_output', call_id: 'c', output: 'x' };
const reasoning = (ciphertext) => ({
  type: 'reasoning',
  id: 'rs_1',
  summary: [],
  encrypted_content: ciphertext,
});

const asked = { role: 'user', parts: [{ text: 'Hi' }] };
const called = (thoughtSignature?) => ({
  role: 'model',
  parts: [{ functionCall: { name: 'f' }, thoughtSignature }],
});
const answered = { role: 'user', parts: [{ functionResponse: { name: 'f', response: {} } }] };
const declaring = (declaration) => ({ tools: [{ functionDeclarations: [{ name: 'f', ...declaration }] }] });

function requestFor(flavour, fields = {}) {
  const { protocol, model } = FLAVOURS[flavour];
  if (protocol === 'gemini') return { contents: [asked], ...fields };
  const history = protocol === 'openai-responses' ? { input: [user] } : { messages: [user] };
  return JSON.parse(
    JSON.stringify({ model, ...history, ...(protocol === 'anthropic' && { max_tokens: 2048 }), ...fields }),
  );
}

const REJECTED = {
  'openai-chat': [
    [/Unknown parameter: 'output_config'/, { output_config: {} }],
    [/max_completion_tokens/, { model: 'gpt-5', max_tokens: 16 }],
    [/Function tools with reasoning/, { model: 'gpt-5.6', tools: chatTools(withProperty({})) }],
    [/must be followed by tool messages/, { messages: [user, chatCall('a'), user] }],
    [/must be a response/, { messages: [user, chatLoop('a')[2]] }],
    [/too long/, { messages: chatLoop('a'.repeat(41)) }],
    [/function.name/, { tools: chatTools(undefined, { name: 'n'.repeat(65) }) }],
    [/additionalProperties/, { tools: chatTools(withProperty({}), { strict: true }) }],
    [/missing items/, { tools: chatTools(withProperty({ type: 'array' })) }],
    [/only allowed when 'tools'/, { tool_choice: 'auto' }],
    [/only allowed when 'stream'/, { stream_options: {} }],
    [/the word 'json'/, { response_format: { type: 'json_object' } }],
  ],
  'openai-responses': [
    [/Unknown parameter: 'stop'/, { stop: ['x'] }],
    [/max_output_tokens/, { max_output_tokens: 15 }],
    [/temperature/, { temperature: 0 }],
    [/No tool output/, { input: [user, call] }],
    [/No tool call/, { input: [user, output] }],
    [/could not be verified/, { input: [user, reasoning(sign('another')), call, output] }],
    [/required following item/, { input: [user, reasoning(sign('openai-responses')), user] }],
    [/required 'reasoning' item/, { input: [user, { ...call, id: 'fc_1_after_rs_1' }, output] }],
    [/not persisted/, { store: false, input: [user, reasoning(undefined), call, output] }],
    [/begins with 'fc'/, { input: [user, { ...call, id: 'toolu_1' }, output] }],
    [/content\[0\].type/, { input: [user, said([{ type: 'input_text', text: 'x' }])] }],
  ],
  anthropic: [
    [/max_tokens: Field required/, { max_tokens: undefined }],
    [/seed: Extra inputs/, { seed: 1 }],
    [/non-whitespace/, { messages: [user, said([{ type: 'text', text: '' }, use('a')]), result('a')] }],
    [/should match pattern/, { messages: [user, said([use('functions.f:0')]), result('functions.f:0')] }],
    [/without `tool_result`/, { messages: [user, said([use('a')]), user] }],
    [/unexpected `tool_use_id`/, { messages: [result('a')] }],
    [/Invalid `signature`/, { messages: [user, said([thought('foreign'), text]), user] }],
    [
      /Invalid `signature`/,
      { messages: [user, said([thought(sign('anthropic', 'x'), 'edited'), text]), user] },
    ],
    [
      /must start with a thinking block/,
      { thinking: budget, messages: [user, said([use('a')]), result('a')] },
    ],
    [/greater than `thinking.budget_tokens`/, { thinking: budget, max_tokens: 1024 }],
    [/adaptive" is not supported/, { thinking: { type: 'adaptive' } }],
    [/enabled" is not supported/, { model: 'claude-opus-4-7', thinking: budget }],
    [/`temperature` is deprecated/, { model: 'claude-opus-4-7', temperature: 0 }],
    [/cannot both/, { temperature: 0, top_p: 0.9 }],
    [/prefill/, { model: 'claude-sonnet-4-6', messages: [user, said('So')] }],
    [/Unexpected role "system"/, { messages: [user, { role: 'system', content: 's' }] }],
    [/maximum of 4/, { system: Array(5).fill({ ...text, cache_control: { type: 'ephemeral' } }) }],
  ],
  ollama: [
    [/content/, { messages: [{ role: 'user', content: [text] }] }],
    [/arguments/, { messages: chatLoop('a') }],
    [/images/, { messages: [{ ...user, images: ['data:image/png;base64,AAAA'] }] }],
    [/does not support thinking/, { model: 'llama3.2', think: true }],
  ],
  'gemini-native': [
    [/Unknown name "model"/, { model: 'm' }],
    [/must not be empty/, { contents: [{ role: 'user', parts: [] }] }],
    [/missing a thought_signature/, { contents: [asked, called(), answered] }],
    [/Corrupted/, { contents: [asked, called(sign('another')), answered] }],
    [/number of function response parts/, { contents: [asked, called(), asked] }],
    [/immediately after a user turn/, { contents: [called(), answered] }],
    [/Unknown name "additionalProperties"/, declaring({ parameters: { additionalProperties: false } })],
    [/Invalid function name/, declaring({ name: '1f' })],
    [/only one of/, { generationConfig: { thinkingConfig: { thinkingLevel: 'LOW', thinkingBudget: 1 } } }],
  ],
  gemini: [
    [/Unknown name "store"/, { store: false }],
    [/Unknown name "propertyNames"/, { tools: chatTools(withProperty({ propertyNames: {} })) }],
    [/missing a thought_signature/, { messages: chatLoop('a') }],
    [/Corrupted/, { messages: chatLoop('a', { extra_content: { google: { thought_signature: 'x' } } }) }],
  ],
  mistral: [
    [/max_completion_tokens: Extra inputs/, { max_completion_tokens: 1 }],
    [/length of 9/, { messages: chatLoop('call_1') }],
    [/'user' after role 'tool'/, { messages: [...chatLoop('abcdefghi'), user] }],
    [/'developer'/, { messages: [{ role: 'developer', content: 's' }, user] }],
  ],
  deepseek: [
    [/must be passed back/, { messages: chatLoop('a') }],
    [/tool_choice/, { tools: chatTools(withProperty({})), tool_choice: 'required' }],
    [/unknown variant `developer`/, { messages: [{ role: 'developer', content: 's' }, user] }],
  ],
  groq: [
    [/'reasoning_content' is unsupported/, { messages: [user, { ...said('x'), reasoning_content: 'r' }] }],
  ],
  cerebras: [[/'store' is unsupported/, { store: false }]],
};

describe.each(FLAVOUR_NAMES)('the rules of %s', (flavour) => {
  it('accept a plain question', () => {
    expect(validate(flavour, requestFor(flavour))).toBeUndefined();
  });

  it.each(REJECTED[flavour])('reject with %s', (words, fields) => {
    expect(validate(flavour, requestFor(flavour, fields))?.message).toMatch(words);
  });
});
