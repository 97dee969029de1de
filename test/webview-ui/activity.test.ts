import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../src/base/clock';
import { MAX_RECORDS } from '../../src/dispatch/records/request-log';
import { emptyMinute } from '../../src/dispatch/records/usage-history';
import { CHART_KINDS } from '../../webview-ui/activity/chart-kinds';
import { meanLatency, toPeriods, totalOf } from '../../webview-ui/activity/periods';
import { RequestFeed } from '../../webview-ui/activity/request-feed';

const NOW = 100 * HOUR + 10 * MINUTE + 5000;
const minute = (minutesAgo, sums) => ({ ...emptyMinute(NOW - 5000 - minutesAgo * MINUTE), ...sums });
const request = (id, fields = {}) => ({
  id,
  agent: 'build',
  status: 200,
  attempts: [],
  skipped: [],
  ...fields,
});
const idsIn = (feed) => feed.matching().map(({ id }) => id);

test('a range holds its own minutes only, with the quiet ones as gaps', () => {
  const minutes = [0, 14, 15].map((ago) => minute(ago, { requests: 1, timed: 1, total_latency_ms: 80 }));
  const periods = toPeriods(minutes, 'quarter', NOW);
  expect(periods.map(meanLatency)).toEqual([80, ...Array(13).fill(null), 80]);
  expect(totalOf(periods).requests).toBe(2);
});

test('a longer step weighs each answer alike, and keeps the slowest', () => {
  const minutes = [
    minute(1, { timed: 3, total_latency_ms: 300, max_latency_ms: 150 }),
    minute(2, { timed: 1, total_latency_ms: 900, max_latency_ms: 900 }),
  ];
  expect(CHART_KINDS[0].summarize(toPeriods(minutes, 'day', NOW).at(-1))).toBe('300 ms mean, 900 ms slowest');
});

test.each([
  [{}, 'No answers'],
  [{ timed: 2 }, 'Unknown: no price for these models'],
  [{ timed: 2, priced: 2 }, '$0.00'],
  [{ timed: 3, priced: 1, cost_usd: 0.5 }, '$0.50, plus 2 answers of unknown cost'],
])('the cost of %j reads "%s"', (sums, words) => {
  expect(CHART_KINDS[2].summarize(minute(0, sums))).toBe(words);
});

test('the list stands still while a request is open, and counts what it misses once', () => {
  const feed = new RequestFeed();
  const first = request('1');
  feed.add([first], true);
  feed.toggle(first);
  feed.add([request('2')], false);
  feed.add([request('3'), request('2'), request('1')], true);
  expect([idsIn(feed), feed.missed]).toEqual([['1'], 2]);

  feed.toggle(first);
  expect([idsIn(feed), feed.missed]).toEqual([['3', '2', '1'], 0]);
});

test('the list keeps no more than the proxy does', () => {
  const feed = new RequestFeed();
  for (let id = 0; id <= MAX_RECORDS; id++) feed.add([request(String(id))], false);
  expect(idsIn(feed)).toHaveLength(MAX_RECORDS);
  expect(idsIn(feed).at(-1)).toBe('1');
});

test('the filter needs every word, and looks at attempts too', () => {
  const feed = new RequestFeed();
  const attempts = [{ target: 'a/large', outcome: 'outage', reason: 'Overloaded' }];
  feed.add([request('x', { attempts }), request('y', { attempts, status: 503 }), request('z')], true);
  feed.filter = 'overloaded';
  expect(idsIn(feed)).toEqual(['x', 'y']);
  feed.filter = ' Rescued  a/large';
  expect(idsIn(feed)).toEqual(['x']);
});

test('requests that were turned away alike take one row, and push out no others', () => {
  const feed = new RequestFeed();
  feed.add([request('real')], true);
  const refused = { status: 401, turned_away: 'invalid_api_key', client: 'Codex', reason: 'Wrong key' };
  for (let id = 0; id <= MAX_RECORDS; id++) feed.add([request(String(id), refused)], false);
  expect(feed.listed().map(({ request, repeats }) => [request.id, repeats])).toEqual([
    ['500', 50],
    ['real', 1],
  ]);
});
