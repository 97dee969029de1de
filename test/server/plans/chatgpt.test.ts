import { describe, expect, test } from 'vitest';
import {
  CLIENT_KEY,
  eventually,
  FakeClock,
  fails,
  hangs,
  type Reply,
  replies,
  resets,
  says,
  startProvider,
  startTestProxy,
} from '../../support/harness.ts';
import { CHATGPT_ACCOUNT, CHATGPT_TOKEN, chatGptLimit, filesHolding } from '../../support/plans.ts';

const CODEX = {
  authorization: `Bearer ${CHATGPT_TOKEN}`,
  'chatgpt-account-id': CHATGPT_ACCOUNT,
  'x-turnout-key': CLIENT_KEY,
  originator: 'codex_exec',
  'user-agent': 'codex_exec/1.0',
  'thread-id': 'one',
  'x-codex-turn-state': 'state-of-the-turn',
};
const USAGE = { 'x-codex-primary-used-percent': '41', 'x-codex-primary-window-minutes': '300' };
const PROMPT = { type: 'message', role: 'user', content: 'Hello' };
const CALL = { type: 'function_call', id: 'fc_1', call_id: 'c1', name: 'look', arguments: '{}' };
const IN_TOOL_LOOP = [PROMPT, CALL, { type: 'function_call_output', call_id: 'c1', output: 'Seen' }];
const HOUR_MS = 3_600_000;

const frame = (event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`;
const CREATED = frame({ type: 'response.created', response: { id: 'r' } });
const TEXT = frame({ type: 'response.output_text.delta', delta: 'From the plan' });
const ANSWER = CREATED + TEXT + frame({ type: 'response.completed', response: { id: 'r' } });
const failedWith = (error) => frame({ type: 'response.failed', response: { error } });

/** The real service can leave out Content-Type. */
function streams(text, headers = {}): Reply {
  return ({ response }) => response.writeHead(200, headers).end(text);
}
const answers = streams(ANSWER, USAGE);
const runsOut = replies(429, chatGptLimit(3600), { 'x-codex-primary-used-percent': '100' });

async function setUp(script: Reply[], { fallback = says('From the agent'), config = {} } = {}) {
  const plan = await startProvider(...script);
  const other = await startProvider(fallback);
  // Should the plan's URL ever be lost, the request ends here and not at OpenAI.
  const deadEnd = await startProvider(fails(403));
  const clock = new FakeClock();
  const proxy = await startTestProxy(
    {
      plans: { chatgpt: { base_url: `${plan.origin}/backend-api/codex` } },
      providers: { other: { base_url: other.baseUrl, api_key: 'sk-other', models: ['m', 'small'] } },
      agents: { build: { models: ['other/m'], system_prompt: 'Be brief.' } },
      governance: { max_retries: 0, canary: false },
      ...config,
    },
    { clock, env: { HTTPS_PROXY: deadEnd.origin } },
  );
  const codex = (body = {}, headers = {}) => {
    const request = { model: 'gpt-6.3-astra', stream: true, store: false, input: [PROMPT], ...body };
    return proxy.call('POST', '/v1/responses', request, { ...CODEX, ...headers });
  };
  const state = async () => (await proxy.admin('GET', '/admin/state')).body.plans;
  return { plan, other, clock, proxy, codex, state };
}

test("the plan gets Codex's own bytes and headers, and Codex the plan's", async () => {
  const { plan, proxy, state } = await setUp([streams(ANSWER, { ...USAGE, 'x-codex-turn-state': 'next' })]);
  const sent = '{"model": "gpt-6.3-astra",  "input": [{"type": "new_kind"}], "seed": 9007199254740993}';
  const answer = await proxy.call('POST', '/v1/responses', sent, CODEX);

  const { 'x-turnout-key': _key, ...passedOn } = CODEX;
  expect(plan.requests).toMatchObject([
    { url: '/backend-api/codex/responses', raw: sent, headers: passedOn },
  ]);
  expect(JSON.stringify(plan.requests[0].headers)).not.toContain(CLIENT_KEY);
  expect(answer.text).toBe(ANSWER);
  expect(Object.fromEntries(answer.headers)).toMatchObject({ ...USAGE, 'x-codex-turn-state': 'next' });
  expect(await state()).toMatchObject([{ condition: 'ok', windows: [{ minutes: 300, used_percent: 41 }] }]);
});

test("Turnout's key never goes in the sign-in's place", async () => {
  const { plan, codex } = await setUp([fails(401)]);
  await codex({}, { authorization: `Bearer ${CLIENT_KEY}` });
  expect(JSON.stringify(plan.requests[0].headers)).not.toContain(CLIENT_KEY);
});

describe('at the limit', () => {
  test.each([
    ['a 429', runsOut],
    ['a failed stream', streams(CREATED + failedWith(chatGptLimit(3600).error))],
    ['an unknown wording with a long wait', fails(429, 'Come back later', { 'retry-after': '3600' })],
  ])('told by %s, the agent answers until the first prompt after the reset', async (_how, limit) => {
    const { plan, clock, codex, state } = await setUp([limit, answers]);
    expect((await codex()).text).toContain('From the agent');
    expect((await codex()).text).toContain('From the agent');
    expect(plan.requests).toHaveLength(1);
    expect(await state()).toMatchObject([
      {
        condition: 'ran_out',
        ran_out_at: new Date(clock.now()).toISOString(),
        returns_at: new Date(clock.now() + HOUR_MS).toISOString(),
        agent: 'build',
        serving: 'other/m',
      },
    ]);

    await clock.advance(HOUR_MS);
    expect((await codex({ input: IN_TOOL_LOOP })).text).toContain('From the agent');
    expect((await codex({ input: [...IN_TOOL_LOOP, PROMPT] })).text).toContain('From the plan');
    expect((await codex({ input: IN_TOOL_LOOP })).text).toContain('From the plan');
    expect(await state()).toMatchObject([{ condition: 'ok' }]);
  });

  test('another model, another account and a reset of the breakers each ask the plan anew', async () => {
    const { codex, proxy } = await setUp([runsOut, answers]);
    await codex();
    expect((await codex({ model: 'gpt-5.5' })).text).toContain('From the plan');
    expect((await codex({}, { 'chatgpt-account-id': 'another' })).text).toContain('From the plan');
    await proxy.admin('POST', '/admin/breakers/reset', {});
    expect((await codex()).text).toContain('From the plan');
  });

  test("an alias routes the plan's model", async () => {
    const { codex, other } = await setUp([runsOut], { config: { aliases: { 'gpt-6*': 'other/small' } } });
    await codex();
    expect(other.requests[0].body.model).toBe('small');
  });

  test.each([
    ['the agent fails', { fallback: fails(500) }],
    ['only the demo could answer', { config: { providers: {}, agents: {} } }],
  ])('Codex gets it as it came when %s', async (_case, options) => {
    const { codex, plan } = await setUp([runsOut], options);
    for (const answer of [await codex(), await codex()]) {
      expect(answer).toMatchObject({ status: 429, body: chatGptLimit(3600) });
      expect(answer.headers.get('x-codex-primary-used-percent')).toBe('100');
    }
    expect(plan.requests).toHaveLength(1);
  });

  test("the agent's overflow reaches Codex, so that it compacts", async () => {
    const fallback = fails(400, { message: 'Too long', code: 'context_length_exceeded' });
    const { codex } = await setUp([runsOut], { fallback });
    expect((await codex()).text).toContain('context_length_exceeded');
  });
});

test.each([
  ['a 401', fails(401, 'Expired'), 401],
  ['a 400', fails(400, 'Bad'), 400],
  ['a throttle', fails(429, 'Slow down', { 'retry-after': '7' }), 429],
  ['an overflow in the stream', streams(CREATED + failedWith({ code: 'context_length_exceeded' })), 200],
])('%s goes back to Codex, and no key is spent', async (_what, reply, status) => {
  const { codex, other } = await setUp([reply, answers]);
  expect((await codex()).status).toBe(status);
  expect((await codex()).text).toBe(ANSWER);
  expect(other.requests).toEqual([]);
});

describe('in an outage', () => {
  test.each([
    ['a 503', fails(503)],
    ['a reset', resets],
    ['a redirect', replies(307, '', { location: 'http://127.0.0.1:9/' })],
    ['a page', streams('<html>Hello</html>')],
    ['an early end', streams(CREATED)],
    ['an error in the stream', streams(CREATED + failedWith({ code: 'server_is_overloaded' }))],
  ])('the agent answers after %s, and the next prompt goes to the plan', async (_what, reply) => {
    const { codex, state, proxy } = await setUp([reply, answers]);
    const answer = await codex();
    expect(answer.text).toContain('From the agent');
    expect(answer.text).not.toContain(CREATED);
    expect(await state()).toMatchObject([{ condition: 'failing', serving: 'other/m' }]);
    const [{ attempts }] = (await proxy.admin('GET', '/admin/requests')).body.requests;
    expect(attempts.map(({ target }) => target)).toEqual(['chatgpt-plan/gpt-6.3-astra', 'other/m']);
    expect((await codex()).text).toBe(ANSWER);
  });

  test('a silence is not waited out twice', async () => {
    const { codex, plan, clock } = await setUp([hangs]);
    const first = codex();
    await eventually(() => expect(plan.requests).toHaveLength(1));
    await clock.advance(30_000);
    expect((await first).text).toContain('From the agent');
    expect((await codex()).text).toContain('From the agent');
    expect(plan.requests).toHaveLength(1);
  });

  test('an answer that breaks off ends in an error, and the retry goes to the agent', async () => {
    const { codex } = await setUp([streams(`${CREATED}${TEXT}data: {"type":"respo`)]);
    const { text } = await codex();
    expect(text).toMatch(/From the plan.*event: response.failed.*server_error/s);
    expect(text).not.toContain('respo\n');
    expect((await codex()).text).toContain('From the agent');
  });

  test('the plan is asked after all when the agent that took over fails', async () => {
    const { codex, other } = await setUp([fails(503), answers]);
    await codex();
    other.script = [fails(500)];
    expect((await codex({ input: IN_TOOL_LOOP })).text).toBe(ANSWER);
  });
});

describe('reasoning', () => {
  const own = { type: 'reasoning', id: 'rs_1', summary: [], encrypted_content: 'from-the-plan' };
  const reasons = streams(frame({ type: 'response.output_item.done', item: own }) + ANSWER);

  test("the plan gets its own back, and no other model's", async () => {
    const { codex, plan } = await setUp([reasons]);
    await codex();
    const inTheClear = { type: 'reasoning', id: 'rs_2', content: [{ type: 'reasoning_text', text: 'Hm' }] };
    const minted = { type: 'reasoning', id: 'rs_turnout1', encrypted_content: 'from-another' };
    await codex({ input: [PROMPT, own, CALL, PROMPT, inTheClear, CALL, PROMPT, minted, PROMPT] });
    const { id: _id, ...withoutId } = CALL;
    expect(plan.requests[1].body.input).toEqual([PROMPT, own, CALL, PROMPT, withoutId, PROMPT, PROMPT]);
  });

  test('that of unknown origin is left out once the plan refuses it', async () => {
    const { codex, plan } = await setUp([fails(400, { code: 'invalid_encrypted_content' }), answers]);
    expect((await codex({ input: [PROMPT, own, PROMPT] })).text).toBe(ANSWER);
    expect(plan.requests.map(({ body }) => body.input.length)).toEqual([3, 2]);
  });
});

describe('the sign-in', () => {
  test('reaches no provider, log or file, even when the service quotes it', async () => {
    const quote = { message: `Refused ${CHATGPT_TOKEN} of ${CHATGPT_ACCOUNT}` };
    const limit = fails(429, { ...chatGptLimit(60).error, ...quote });
    const { codex, other, proxy, state } = await setUp([
      answers,
      fails(401, quote),
      fails(500, quote),
      limit,
    ]);
    for (let turn = 0; turn < 4; turn++) await codex();
    await codex({}, { 'x-turnout-key': 'wrong' });

    const shown = [await state(), (await proxy.admin('GET', '/admin/requests')).body, proxy.logs];
    const received = other.requests.map(({ headers, raw }) => [headers, raw]);
    expect(received).toHaveLength(2);
    await proxy.close();
    const secrets = [CHATGPT_TOKEN, CHATGPT_ACCOUNT, CODEX['x-codex-turn-state']];
    for (const secret of secrets) expect(JSON.stringify([shown, received])).not.toContain(secret);
    expect(filesHolding(proxy.home.dir, secrets)).toEqual([]);
  });

  test('is not passed on for another client, another route, an agent or a wrong key', async () => {
    const { codex, plan, proxy } = await setUp([answers]);
    const { 'x-codex-turn-state': _state, ...plain } = CODEX;
    const body = { model: 'gpt-6.3-astra', input: 'Hello' };
    const another = await proxy.call('POST', '/v1/responses', body, { ...plain, originator: 'opencode' });
    expect(another.status).toBe(404);
    expect((await proxy.chat({ model: 'gpt-6.3-astra' }, CODEX)).status).toBe(404);
    expect((await codex({ model: 'build' })).text).toContain('From the agent');
    expect((await codex({}, { 'x-turnout-key': 'wrong' })).status).toBe(403);
    expect(plan.requests).toEqual([]);
  });

  test.each([
    'https://example.com/codex',
    'http://chatgpt.com/',
    'https://chatgpt.com.example.com',
    'chatgpt',
  ])('may not be sent to %s', async (base_url) => {
    await expect(startTestProxy({ plans: { chatgpt: { base_url } } })).rejects.toThrow('only to OpenAI');
  });
});

test("Codex gets the plan's list of models, or an empty one", async () => {
  const { plan, proxy } = await setUp([answers]);
  const list = async () => (await proxy.call('GET', '/v1/models?client_version=1', undefined, CODEX)).body;
  expect(await list()).toEqual({ models: [] });
  plan.onGet = (received) =>
    replies(200, { models: [received.url, received.headers.authorization] })(received);
  expect(await list()).toEqual({
    models: ['/backend-api/codex/models?client_version=1', CODEX.authorization],
  });
});
