import { Ollama } from 'ollama';
import OpenAI from 'openai';
import { describe, expect, it } from 'vitest';
import { CLIENT_KEY, fails, replies, says, startChain, startTestProxy } from '../../support/harness.ts';
import { sendsBytes } from '../../support/replay.ts';
import { dataFrame } from '../../support/strict/answers/frames.ts';

const GAP = { model: 'auto', prompt: 'def add(a, b):\n', suffix: '\nprint(add(1, 2))' };
const CODE = '  return a + b';

function completion(text: string, finish_reason: string | null) {
  const usage = finish_reason && { prompt_tokens: 9, completion_tokens: 4, total_tokens: 13 };
  return { object: 'text_completion', choices: [{ index: 0, text, finish_reason }], usage };
}

const LAST_LINE = { response: '', done: true, done_reason: 'length', prompt_eval_count: 9, eval_count: 4 };

const BODIES = {
  'openai-chat': {
    whole: JSON.stringify(completion(CODE, 'length')),
    stream: `${[completion(CODE, null), completion('', 'length')].map(dataFrame).join('')}data: [DONE]\n\n`,
  },
  ollama: {
    whole: JSON.stringify({ ...LAST_LINE, response: CODE }),
    stream: `${JSON.stringify({ response: CODE, done: false })}\n${JSON.stringify(LAST_LINE)}\n`,
  },
};

const PATHS = { 'openai-chat': '/v1/completions', ollama: '/api/generate' };

async function collect<Item>(items: AsyncIterable<Item> | Iterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

async function askOpenAi(url: string, stream: boolean) {
  const { completions } = new OpenAI({ baseURL: `${url}/v1`, apiKey: CLIENT_KEY, maxRetries: 0 });
  const request = { ...GAP, max_tokens: 4, stop: ['\n\n'] };
  const chunks = await collect(
    stream ? await completions.create({ ...request, stream }) : [await completions.create(request)],
  );
  const text = chunks.map(({ choices }) => choices[0]?.text).join('');
  return [text, chunks.at(-1)?.choices[0]?.finish_reason, chunks.at(-1)?.usage?.prompt_tokens];
}

async function askOllama(url: string, stream: boolean) {
  const client = new Ollama({ host: url, headers: { authorization: `Bearer ${CLIENT_KEY}` } });
  const request = { ...GAP, options: { num_predict: 4, stop: ['\n\n'] } };
  const lines = await collect(
    stream ? await client.generate({ ...request, stream }) : [await client.generate(request)],
  );
  const text = lines.map(({ response }) => response).join('');
  return [text, lines.at(-1)?.done_reason, lines.at(-1)?.prompt_eval_count];
}

describe.each(['openai-chat', 'ollama'] as const)('a provider that speaks %s', (protocol) => {
  const providers = { only: { protocol } };

  it('fills a gap for both official SDKs, whichever of the two streams', async () => {
    const { proxy, only } = await startChain({ only: [] }, { providers });
    for (const body of Object.values(BODIES[protocol])) {
      only.script = [sendsBytes({ body, sizes: [11] })];
      for (const ask of [askOpenAi, askOllama]) {
        for (const stream of [true, false]) expect(await ask(proxy.url, stream)).toEqual([CODE, 'length', 9]);
      }
    }
    const limits =
      protocol === 'ollama'
        ? { options: { num_predict: 4, stop: ['\n\n'] } }
        : { max_tokens: 4, stop: ['\n\n'] };
    for (const received of only.requests) {
      expect(received).toMatchObject({ url: PATHS[protocol], body: { ...GAP, model: 'm', ...limits } });
      expect(received.body.raw).not.toBe(true);
    }
  });

  it("gets its own client's unknown fields, and the target's params", async () => {
    const agent = { models: [{ provider: 'only', model: 'm', params: { temperature: 0.1 } }] };
    const { proxy, only } = await startChain(
      { only: replies(200, BODIES[protocol].whole) },
      { providers, agent },
    );
    const { text } = await proxy.call('POST', PATHS[protocol], { ...GAP, stream: false, novel: [1] });
    const params =
      protocol === 'ollama'
        ? { options: { temperature: 0.1, num_ctx: 32_768 }, truncate: false, shift: false }
        : { temperature: 0.1 };
    expect(only.requests[0]?.body).toEqual({ ...GAP, model: 'm', stream: false, novel: [1], ...params });
    expect(text).toBe(BODIES[protocol].whole);
  });

  it('that breaks off makes both SDKs throw', async () => {
    const body = `${BODIES[protocol].stream.split('\n')[0]}\n\n`;
    const { proxy } = await startChain({ only: sendsBytes({ body }) }, { providers });
    for (const ask of [askOpenAi, askOllama]) await expect(ask(proxy.url, true)).rejects.toThrow(/broke off/);
  });
});

describe('a completion', () => {
  const completes = replies(200, BODIES['openai-chat'].whole);

  it('fails over like chat, and is logged as what it is', async () => {
    const { proxy } = await startChain(
      { down: fails(503), up: completes },
      { governance: { max_retries: 0 } },
    );
    const { headers } = await proxy.call('POST', '/v1/completions', GAP);
    expect(headers.get('x-turnout-target')).toBe('up/m');
    expect((await proxy.admin('GET', '/admin/requests')).body.requests).toMatchObject([
      { purpose: 'completion', input_tokens: 9, attempts: [{ outcome: 'outage' }, { outcome: 'success' }] },
    ]);
  });

  it.each([
    [404, 'This is a chat model and not supported in the v1/completions endpoint.'],
    [501, 'Not implemented'],
    [500, 'This model does not support insert'],
  ])('leaves open for chat a target that lacks the route and says so with %i', async (status, message) => {
    const { proxy } = await startChain(
      { chatty: [fails(status, message), says('Hi')], coder: completes },
      { governance: { failure_threshold: 1 } },
    );
    expect((await proxy.call('POST', '/v1/completions', GAP)).headers.get('x-turnout-target')).toBe(
      'coder/m',
    );
    expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('chatty/m');
  });

  it('is refused with the reason when no target has such a route', async () => {
    const { proxy, only } = await startChain(
      { only: completes },
      { providers: { only: { protocol: 'anthropic' } } },
    );
    const { status, body } = await proxy.call('POST', '/v1/completions', GAP);
    expect([status, body.error.message]).toEqual([400, expect.stringContaining('a raw prompt or a suffix')]);
    expect(only.requests).toEqual([]);
  });

  it("goes to DeepSeek's own route", async () => {
    const { proxy, only } = await startChain(
      { only: completes },
      { providers: { only: { preset: 'deepseek' } } },
    );
    expect(await askOpenAi(proxy.url, false)).toEqual([CODE, 'length', 9]);
    expect(only.requests[0]?.url).toBe('/beta/completions');
  });

  it("goes to Mistral's own route, which answers as chat does", async () => {
    const { proxy, only } = await startChain(
      { only: says(CODE) },
      { providers: { only: { preset: 'mistral' } } },
    );
    for (const ask of [askOpenAi, askOllama]) {
      for (const stream of [true, false]) expect(await ask(proxy.url, stream)).toEqual([CODE, 'stop', 11]);
    }
    await proxy.call('POST', '/v1/completions', { ...GAP, max_tokens: 4, seed: 1, user: 'me' });
    expect(only.requests.at(-1)?.url).toBe('/v1/fim/completions');
    expect(only.requests.at(-1)?.body).toEqual({ ...GAP, model: 'm', max_tokens: 4, stream: false });
  });

  it('is refused by the simulated providers, which say why', async () => {
    const proxy = await startTestProxy({ providers: { demo: {} } });
    const { status, body } = await proxy.call('POST', '/v1/completions', {
      ...GAP,
      model: 'demo/demo-steady',
    });
    expect([status, body.error.message]).toEqual([404, expect.stringContaining('only chat')]);
  });

  it('reaches Ollama raw when it has no suffix, and not at all as several prompts', async () => {
    const providers = { only: { protocol: 'ollama' } };
    const { proxy, only } = await startChain({ only: replies(200, BODIES.ollama.whole) }, { providers });
    await proxy.call('POST', '/v1/completions', { model: 'auto', prompt: ['<fim>'] });
    const several = await proxy.call('POST', '/v1/completions', { model: 'auto', prompt: ['a', 'b'] });
    expect(only.requests).toMatchObject([{ body: { prompt: '<fim>', raw: true } }]);
    expect(several.status).toBe(400);
  });

  it('that Ollama would put in a chat template goes to other providers as chat', async () => {
    const { proxy, only } = await startChain(
      { only: says('Blue') },
      { agent: { system_prompt: 'Be kind.' } },
    );
    const question = { model: 'auto', system: 'Be brief.', prompt: 'The sky?', stream: false };
    expect((await proxy.call('POST', '/api/generate', question)).body).toMatchObject({
      response: 'Blue',
      done: true,
    });
    expect(only.requests[0]?.body.messages).toEqual([
      { role: 'system', content: 'Be kind.\n\nBe brief.' },
      { role: 'user', content: 'The sky?' },
    ]);
  });

  it.each([
    ['/v1/completions', {}, 'prompt'],
    ['/v1/completions', { prompt: 'a', suffix: 1 }, 'suffix'],
    ['/api/generate', { prompt: ['a'] }, 'prompt'],
  ])('to %s with %j gets a 400 that names the field', async (path, fields, field) => {
    const { proxy } = await startChain({ only: completes });
    const { status, text } = await proxy.call('POST', path, { model: 'auto', ...fields });
    expect([status, text]).toEqual([400, expect.stringContaining(field)]);
  });
});
