import { describe, expect, it } from 'vitest';
import { wireOf } from '../../support/generated-answers.ts';
import { fails, type Reply, replies, says, startChain, startTestProxy } from '../../support/harness.ts';

const stores: Reply = (received) => {
  const { whole, stream } = wireOf('openai-responses', { text: 'Hi' });
  return replies(200, received.body.stream ? stream : whole)(received);
};
const RESPONSES = { protocol: 'openai-responses' };
const providers = { one: RESPONSES, two: RESPONSES };

type Proxy = Awaited<ReturnType<typeof startTestProxy>>;

async function begin(proxy: Proxy, model: string, stream = false) {
  const { native } = await proxy.ask('openai-responses', { model, stream });
  return (native as { id: string }).id;
}

function goOn(proxy: Proxy, id: string) {
  return proxy.call('POST', '/v1/responses', { model: 'auto', input: 'And?', previous_response_id: id });
}

const WHAT_TO_TURN_OFF = {
  status: 400,
  body: { error: { param: 'previous_response_id', message: expect.stringContaining('statefulResponses') } },
};

describe('a request with previous_response_id', () => {
  it.each([true, false])('goes to the target that issued the id (stream: %s)', async (stream) => {
    const { proxy, one, two } = await startChain({ one: stores, two: stores }, { providers });
    const id = await begin(proxy, 'two/m', stream);
    expect((await goOn(proxy, id)).headers.get('x-turnout-target')).toBe('two/m');
    expect(two.requests[1]?.body.previous_response_id).toBe(id);
    expect(one.requests).toEqual([]);
  });

  it('finds an issuer that is in no agent, after a restart too', async () => {
    const { proxy, config } = await startChain({ one: stores, two: stores }, { providers });
    const id = await begin(proxy, 'two/other');
    await proxy.close(0);
    const restarted = await startTestProxy(config, { home: proxy.home });
    expect((await goOn(restarted, id)).headers.get('x-turnout-target')).toBe('two/other');
  });

  it('keeps to the key that issued the id', async () => {
    const pool = { one: { ...RESPONSES, api_key: ['sk-first-key', 'sk-second-key'] } };
    const script = [fails(429, 'Slow down', { 'retry-after': '0' }), stores];
    const { proxy, one } = await startChain({ one: script }, { providers: pool });
    await goOn(proxy, await begin(proxy, 'auto'));
    const keys = one.requests.map(({ headers }) => headers.authorization);
    expect(keys).toEqual(['Bearer sk-first-key', 'Bearer sk-second-key', 'Bearer sk-second-key']);
  });

  it('is never sent to another target when its issuer is down, and says what to turn off', async () => {
    const { proxy, two } = await startChain({ one: [stores, fails(503)], two: stores }, { providers });
    expect(await goOn(proxy, await begin(proxy, 'auto'))).toMatchObject(WHAT_TO_TURN_OFF);
    expect(two.requests).toEqual([]);
  });

  it('says what to turn off when the id is unknown, or its answer was translated and stored nowhere', async () => {
    const { proxy, only } = await startChain({ only: says('Hi') });
    expect(await goOn(proxy, 'resp_unknown')).toMatchObject(WHAT_TO_TURN_OFF);
    expect(await goOn(proxy, await begin(proxy, 'auto'))).toMatchObject(WHAT_TO_TURN_OFF);
    expect(only.requests).toHaveLength(1);
  });
});
