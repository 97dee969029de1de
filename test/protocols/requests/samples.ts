// Small pieces of requests, in each protocol's own form.
export const user = { role: 'user', content: 'Hi' };
export const text = (words: string) => ({ type: 'text', text: words });

export const chatCall = (id: string, input = '{}', name = 'f') => ({
  role: 'assistant',
  content: '',
  tool_calls: [{ id, type: 'function', function: { name, arguments: input } }],
});
export const chatResult = (id: string) => ({ role: 'tool', tool_call_id: id, content: `for ${id}` });
export const chatTool = (parameters?: object, name = 'f') => ({
  type: 'function',
  function: { name, parameters },
});

export const toolUse = (id: string, name = 'f') => ({ type: 'tool_use', id, name, input: {} });
export const toolResult = (id: string, content: unknown = 'x') => ({
  type: 'tool_result',
  tool_use_id: id,
  content,
});
export const image = { type: 'image', source: { type: 'base64', media_type: 'image/png', data: 'AAAA' } };

export const chat = (fields = {}) => ({ model: 'auto', messages: [user], ...fields });
export const responses = (fields = {}) => ({ model: 'auto', input: [user], ...fields });
export const messages = (fields = {}) => chat({ max_tokens: 4096, ...fields });
