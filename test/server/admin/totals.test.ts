import { expect, test } from 'vitest';
import { LocalCalendar } from '../../../src/server/admin/totals/local-calendar';
import { FakeClock, says, startProvider, startTestProxy } from '../../support/harness';

test.each([
  ['Asia/Kathmandu', '2026-01-15T18:20Z', 'today', '2026-01-15T18:15Z'],
  ['Pacific/Kiritimati', '2026-01-31T10:00Z', 'month', '2026-01-31T10:00Z'],
  ['America/Los_Angeles', '2026-03-20T12:00Z', 'month', '2026-03-01T08:00Z'],
  ['America/Los_Angeles', '2026-03-09T06:59Z', 'week', '2026-03-02T08:00Z'],
  ['America/Santiago', '2026-09-06T12:00Z', 'today', '2026-09-06T04:00Z'],
  ['UTC', '2027-01-01T00:00Z', 'week', '2026-12-28T00:00Z'],
])('in %s at %s, %s began at %s', (zone, now, period, start) => {
  expect(new LocalCalendar(zone).startOf(period, Date.parse(now))).toBe(Date.parse(start));
});

test('totals go by the local day, by agent and model, and outlast a restart', async () => {
  const clock = new FakeClock();
  const provider = await startProvider(says('Hi'));
  // Each answer has 11 tokens in, and so costs $11.
  const priced = { provider: 'work', model: 'large', price: { input: 1e6, output: 0 } };
  const config = {
    providers: { work: { base_url: provider.baseUrl } },
    agents: { build: { models: [priced] }, fast: { models: ['work/small'] } },
  };
  const first = await startTestProxy(config, { clock });
  const askAt = async (time, model) => {
    await clock.advance(Date.parse(time) - clock.now());
    await first.chat({ model });
  };
  await askAt('2026-01-15T14:59Z', 'build');
  await askAt('2026-01-15T15:00Z', 'build');
  await askAt('2026-01-15T16:00Z', 'fast');
  await first.close(0);

  const proxy = await startTestProxy(config, { clock, home: first.home });
  const totalsIn = async (zone) => (await proxy.admin('GET', `/admin/totals?time_zone=${zone}`)).body;
  const { today, week, month } = await totalsIn('Asia/Tokyo');
  expect(today).toMatchObject({
    total: { requests: 2, unpriced_requests: 1, cost_usd: 11 },
    agents: [
      { name: 'build', cost_usd: 11 },
      { name: 'fast', unpriced_requests: 1 },
    ],
    models: [{ name: 'work/large' }, { name: 'work/small' }],
  });
  expect([week.total.cost_usd, month.total.cost_usd]).toEqual([22, 22]);
  expect((await totalsIn('Europe/London')).today.total.cost_usd).toBe(22);
});

test.each(['time_zone=Mars/Olympus', 'periods=year'])('%s is refused', async (query) => {
  const proxy = await startTestProxy({});
  for (const path of [`/admin/totals?${query}`, `/admin/events?topics=state,totals&${query}`]) {
    expect((await proxy.admin('GET', path)).status).toBe(400);
  }
});
