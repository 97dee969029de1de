import { describe, expect, it } from 'vitest';
import { startPicky, tool, user } from './picky-provider.ts';

const has =
  (text: string) =>
  ({ raw }) =>
    raw.includes(text);

describe('a refused level of reasoning', () => {
  it.each([
    [
      'xhigh',
      "Unsupported value: 'reasoning_effort' does not support 'xhigh'. Supported values are: 'low', 'medium', and 'high'.",
      'high',
    ],
    ['none', "Invalid 'reasoning_effort': 'none'. Use one of minimal, low, medium, high", 'minimal'],
    ['hihg', "reasoning_effort: Input should be 'low', 'medium' or 'high'", 'high'],
    ['xhigh', '参数 reasoning_effort 取值无效', 'high'],
    ['minimal', 'La valeur « minimal » est refusée.', 'low'],
    ['medium', 'reasoning_effort must be "low" or "high"', 'high'],
  ])('%s, after "%s", becomes %s and costs no other level', async (refused, message, nearest) => {
    const { send } = await startPicky(({ body }) => body.reasoning_effort === refused, message);
    const efforts = async (effort) =>
      (await send({ reasoning_effort: effort })).sent.map((body) => body.reasoning_effort);
    expect(await efforts(refused)).toEqual([refused, nearest]);
    expect(await efforts(refused)).toEqual([nearest]);
    expect(await efforts('low')).toEqual(['low']);
  });

  it('loses the field only where the field is refused', async () => {
    const { send } = await startPicky(has('reasoning_effort'), "Unknown parameter: 'reasoning_effort'.");
    await send({ reasoning_effort: 'high' });
    expect((await send({ reasoning_effort: 'low' })).sent).toEqual([
      expect.not.objectContaining({ reasoning_effort: 'low' }),
    ]);
  });

  it.each([
    {
      message: 'Your organization must be verified to generate reasoning summaries.',
      param: 'reasoning.summary',
    },
    { message: 'Verify this account to get reasoning summaries.' },
  ])('loses only the summary after %j', async (error) => {
    const { send } = await startPicky(has('summary'), error, { protocol: 'openai-responses' });
    const { sent } = await send({ reasoning: { effort: 'high', summary: 'auto' } });
    expect(sent.map(({ reasoning }) => reasoning)).toEqual([
      { effort: 'high', summary: 'auto' },
      { effort: 'high' },
    ]);
  });

  it('goes on thinking in the other way where one way is refused', async () => {
    const { send } = await startPicky(has('adaptive'), "thinking.type: Input tag 'adaptive' is invalid", {
      protocol: 'anthropic',
    });
    const { last } = await send({ max_tokens: 4000, thinking: { type: 'adaptive' } });
    expect(last.body.thinking).toEqual({ type: 'enabled', budget_tokens: 2000 });
  });

  it('does not remember that thinking went off for a fault of one conversation', async () => {
    const { send, learnt } = await startPicky(has('"thinking"'), 'Bad state for thinking here', {
      protocol: 'anthropic',
    });
    expect((await send({ max_tokens: 4000, thinking: { type: 'adaptive' } })).status).toBe(200);
    expect(await learnt()).toEqual([]);
  });
});

describe('a member that the error names goes alone', () => {
  it.each([
    `Invalid schema for function 'read': '^\\\\p{L}+$' is not a 'regex'.`,
    `Invalid schema for function 'read': '^\\p{L}+$' is not a 'regex'.`,
  ])('one pattern, after %s', async (message) => {
    const { send } = await startPicky(has('p{L}'), message);
    const id = { type: 'string', pattern: '^\\d+$', format: 'uuid' };
    const { sent } = await send({
      tools: [tool({ word: { type: 'string', pattern: '^\\p{L}+$' }, id, pattern: { type: 'string' } })],
    });
    expect(sent).toHaveLength(2);
    expect(sent[1].tools).toEqual([tool({ word: { type: 'string' }, id, pattern: { type: 'string' } })]);
  });

  it('one beta flag', async () => {
    const refusesFlag = ({ headers }) => headers['anthropic-beta']?.includes('new-2026');
    const message = 'Unexpected value(s) `new-2026-10-01` for the `anthropic-beta` header.';
    const { send, learnt } = await startPicky(refusesFlag, message, { protocol: 'anthropic' });
    const { last } = await send({}, { 'anthropic-beta': 'old-2025-01-01, new-2026-10-01' });
    expect(last.headers['anthropic-beta']).toBe('old-2025-01-01');
    const alone = await send({}, { 'anthropic-beta': 'new-2026-10-01' });
    expect([alone.sent.length, alone.last.headers['anthropic-beta']]).toEqual([1, undefined]);
    expect(await learnt()).toEqual(['without anthropic-beta new-2026-10-01']);
  });

  it.each([
    'tools.0.custom.eager_input_streaming: Extra inputs are not permitted',
    'Поле eager_input_streaming не поддерживается',
  ])("a tool's key, after %s", async (message) => {
    const { send } = await startPicky(has('eager_'), message, { protocol: 'anthropic' });
    const schema = { type: 'object', properties: { eager: { type: 'string' } } };
    const plain = { name: 'read', input_schema: schema, cache_control: { type: 'ephemeral' }, other: 1 };
    const { sent } = await send({ tools: [{ ...plain, eager_input_streaming: true }] });
    expect(sent.map(({ tools }) => tools).slice(1)).toEqual([[plain]]);
  });

  it("a hosted tool's option, and not the tool", async () => {
    const message = 'Argument not supported: external_web_access';
    const { send } = await startPicky(has('external_web'), message, { protocol: 'openai-responses' });
    const { last } = await send({ tools: [{ type: 'web_search', external_web_access: false }] });
    expect(last.body.tools).toEqual([{ type: 'web_search' }]);
  });

  it('the scope of a cache mark, and not the mark', async () => {
    const message = 'system.0.cache_control.ephemeral.scope: Extra inputs are not permitted';
    const { send } = await startPicky(has('scope'), message, { protocol: 'anthropic' });
    const { last } = await send({
      system: [{ type: 'text', text: 'Hi', cache_control: { type: 'ephemeral', scope: 'global' } }],
    });
    expect(last.body.system[0].cache_control).toEqual({ type: 'ephemeral' });
  });

  it('one of a pair, and only beside the other', async () => {
    const message = '`temperature` and `top_p` cannot both be specified for this model.';
    const { send } = await startPicky(({ body }) => 'temperature' in body && 'top_p' in body, message);
    expect((await send({ temperature: 0.5, top_p: 0.9 })).sent).toHaveLength(2);
    expect((await send({ temperature: 0.5 })).sent).toMatchObject([{ temperature: 0.5 }]);
    expect((await send({ top_p: 0.9 })).sent).toMatchObject([{ top_p: 0.9 }]);
  });

  it('a value out of range, and not the field', async () => {
    const { send } = await startPicky(({ body }) => body.temperature > 1, 'temperature: must be at most 1');
    expect((await send({ temperature: 1.5 })).status).toBe(200);
    expect((await send({ temperature: 0.5 })).sent).toMatchObject([{ temperature: 0.5 }]);
  });

  it('each of more fields than there are calls, within two requests', async () => {
    const fields = Object.fromEntries([...'abcdefgh'].map((letter) => [`x_${letter}`, { on: true }]));
    const { a, send } = await startPicky(() => false, '');
    const [takes] = a.script;
    a.script = [
      (received) => {
        const extra = Object.keys(received.body).find((field) => field in fields);
        if (!extra) return takes(received);
        return received.response.writeHead(400).end(`${extra}: Extra inputs are not permitted`);
      },
    ];
    expect((await send(fields)).status).toBe(200);
    await send(fields);
    expect((await send(fields)).sent).toHaveLength(1);
  });
});

describe('a refusal of another kind is repaired at the second call', () => {
  const said = (id = 'call_1') => ({
    role: 'assistant',
    content: null,
    tool_calls: [{ id, type: 'function', function: { name: 'read', arguments: '{}' } }],
  });
  const loop = (id = 'call_1', content = 'A') => ({
    messages: [user(), said(id), { role: 'tool', tool_call_id: id, content }],
  });
  const texts = [
    { type: 'text', text: 'One.' },
    { type: 'text', text: 'Two.' },
  ];
  const read = { type: 'function', name: 'read', parameters: { type: 'object', properties: {} } };
  const shapes = {
    type: 'object',
    oneOf: [{ properties: { a: { type: 'string' } } }, { properties: { b: { type: 'string' } } }],
  };
  const responses = { protocol: 'openai-responses' };
  const anthropic = { protocol: 'anthropic' };

  it.each([
    ['messages[1].content: field required', '"content":null', loop(), '"content":""'],
    ['messages.2.content: must not be empty', '"content":""', loop('call_1', ''), '(empty)'],
    ['messages[0].content must be a string', '"content":[', { messages: [user(texts)] }, 'One.\\n\\nTwo.'],
    ['messages[1].tool_calls[0].id: string too long', 'x'.repeat(38), loop('x'.repeat(38)), '"content":"A"'],
    ["[] is too short - 'tools'", '"tools"', { tools: [] }, 'Hello'],
    [
      'Unsupported parameter: tool_choice',
      'tool_choice',
      { tools: [tool({})], tool_choice: 'auto' },
      '"read"',
    ],
    [
      'tools.0.function.parameters: field required',
      '"read"}',
      { tools: [{ type: 'function', function: { name: 'read' } }] },
      '"parameters"',
    ],
    [
      'input_schema does not support oneOf at the top level',
      'Of"',
      { tools: [{ name: 'read', input_schema: shapes }] },
      '"b":',
      anthropic,
    ],
    [
      'thinking.budget_tokens: at most 8000',
      '16000',
      { max_tokens: 32_000, thinking: { type: 'enabled', budget_tokens: 16_000 } },
      '"budget_tokens":8000',
      anthropic,
    ],
    [
      "'max_output_tokens': Expected a value >= 16",
      'tokens":1}',
      { max_output_tokens: 1 },
      'tokens":16',
      responses,
    ],
    ["Unsupported value: 'low'", '"low"', { text: { verbosity: 'low' }, future: 1 }, 'future', responses],
    [
      "Tool 'web_search' is not supported",
      'web_search',
      { tools: [{ type: 'web_search' }, read] },
      '"read"',
      responses,
    ],
    [
      'Image generation is not enabled for this group',
      'image_gen',
      { tools: [{ type: 'image_generation' }, read] },
      '"read"',
      { ...responses, status: 403 },
    ],
  ])('%s', async (message, refused, fields, kept, options = {}) => {
    const { send } = await startPicky(has(refused), message, options);
    const { status, sent, last } = await send(fields);
    expect([status, sent.length, last.raw]).toEqual([200, 2, expect.stringContaining(kept)]);
  });
});

describe('what is part of the question never goes', () => {
  it.each([
    'tools',
    'tool_choice',
    'response_format',
    'messages[0].content',
    'tools[0].function.description',
    'tools[0].function.parameters',
    'tool_calls',
    'stream',
  ])('%s', async (param) => {
    const { send } = await startPicky(() => true, { message: `Unsupported parameter: '${param}'`, param });
    const call = { id: 'call_1', type: 'function', function: { name: 'read', arguments: '{"seed":1}' } };
    const read = tool({ path: { type: 'string' } });
    const request = {
      messages: [
        user(),
        { role: 'assistant', content: null, tool_calls: [call] },
        { role: 'tool', tool_call_id: 'call_1', content: 'A' },
      ],
      tools: [{ ...read, function: { ...read.function, description: 'Reads.' } }],
      tool_choice: 'required',
      response_format: { type: 'json_object' },
      stream: false,
    };
    const { sent, status } = await send(request);
    expect(status).toBe(400);
    for (const body of sent) expect(body).toMatchObject(request);
  });
});

describe('the shape of the history', () => {
  const system = (content) => ({ role: 'system', content });

  it('gets one system message', async () => {
    const { send } = await startPicky(
      ({ body }) => body.messages[1].role === 'system',
      'System message must be at the beginning.',
    );
    const { last } = await send({ messages: [system('One.'), system('Two.'), user()] });
    expect(last.body.messages).toEqual([system('One.\n\nTwo.'), user()]);
  });

  it("is merged after a template's 500, which is no outage", async () => {
    const message =
      'Jinja Exception: After the optional system message, conversation roles must alternate user/assistant';
    const { send, proxy } = await startPicky(({ body }) => body.messages.length > 2, message, {
      status: 500,
    });
    const { sent } = await send({ messages: [system('Be brief.'), user('One.'), user('Two.')] });
    expect(sent.map(({ messages }) => messages).slice(1)).toEqual([
      [system('Be brief.'), user('One.\n\nTwo.')],
    ]);
    expect(await proxy.breakers()).toEqual({ 'build:a:m': 'closed' });
  });
});
