import { createParser } from 'eventsource-parser';
import { expect, onTestFinished, test } from 'vitest';
import { MINUTE } from '../../../src/base/clock.ts';
import {
  ADMIN_TOKEN,
  eventually,
  FakeClock,
  fails,
  says,
  startChain,
  startTestProxy,
} from '../../support/harness.ts';

async function follow(proxy, query) {
  const leave = new AbortController();
  onTestFinished(() => leave.abort());
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
  const { body } = await fetch(`${proxy.url}/admin/events${query}`, { headers, signal: leave.signal });
  const events = { state: [], activity: [] };
  const parser = createParser({ onEvent: ({ event, data }) => events[event].push(JSON.parse(data)) });
  const sink = new WritableStream({ write: parser.feed });
  void body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(sink)
    .catch(() => undefined);
  await eventually(() => expect(events.state.length + events.activity.length).toBeGreaterThan(0));
  return events;
}

test('a stream starts with everything, then brings each new request once', async () => {
  const { proxy } = await startChain({ a: says('Hi') });
  const ask = async () => (await proxy.chat()).headers.get('x-request-id');
  const before = await ask();
  const { activity, state } = await follow(proxy, '?topics=activity');
  const after = [await ask(), await ask(), await ask()];

  const idsOf = (updates) => updates.flatMap(({ requests }) => requests.map(({ id }) => id).reverse());
  await eventually(() => expect(idsOf(activity)).toEqual([before, ...after]));
  expect(activity.filter(({ complete }) => complete)).toEqual([activity[0]]);
  expect(state).toEqual([]);
  expect(JSON.stringify(activity)).not.toMatch(/Hello|sk-secret/);
});

test('one stream carries both topics, and an unknown topic is refused', async () => {
  const { proxy } = await startChain({ a: says('Hi') });
  const events = await follow(proxy, '?topics=state,activity');
  await proxy.chat();
  await eventually(() => {
    expect(events.activity.at(-1).requests).toHaveLength(1);
    expect(events.state.at(-1).agents[0].targets[0].recent_latencies_ms).toHaveLength(1);
  });
  const refusal = await proxy.admin('GET', '/admin/events?topics=requests');
  expect([refusal.status, refusal.body.message]).toEqual([400, expect.stringContaining('state, activity')]);
});

test('usage is summed by the minute and outlives a restart', async () => {
  const clock = new FakeClock();
  const scripts = { a: [says('Hi'), fails(500)], b: [says('Hi'), fails(500)] };
  const { proxy, config } = await startChain(scripts, { clock, governance: { max_retries: 0 } });
  await proxy.chat();
  await proxy.chat();
  await clock.advance(MINUTE);
  await proxy.chat();
  await proxy.close(0);

  const { activity } = await follow(
    await startTestProxy(config, { clock, home: proxy.home }),
    '?topics=activity',
  );
  expect(activity[0].minutes).toMatchObject([
    { requests: 2, rescued: 1, failed: 0, timed: 2, input_tokens: 22, output_tokens: 14, priced: 0 },
    { requests: 1, rescued: 0, failed: 1, timed: 0, input_tokens: 0 },
  ]);
});
