import { expect, test } from 'vitest';
import { formatCountdown, formatLatency, formatUsd } from '../../src/admin-client/words/format';
import { actionsFor } from '../../webview-ui/tree/row-actions';
import { costFact, describeNode, quotaFact } from '../../webview-ui/tree/row-facts';
import { actionForKey, findFocusedRow, visibleRows } from '../../webview-ui/tree/tree-navigation';
import { buildNodes, hasCountdown } from '../../webview-ui/tree/tree-nodes';
import { agent, proxyState, target } from '../extension/states';

const nodesOf = (...agents) => buildNodes(proxyState(agents));
const targetNode = (fields) =>
  nodesOf(agent('build', { targets: [target('a/m', fields)] }))[0].children[0].children[0];

test.each([
  [{ state: 'closed' }, 'closed'],
  [{ state: 'half_open' }, 'half open'],
  [{ state: 'open', available: false }, 'open'],
  [{ state: 'force_open', available: false }, 'held open'],
  [{ state: 'closed', available: false }, 'unavailable'],
])('a target that is %j reads "%s"', (fields, word) => {
  expect(targetNode(fields).badge.word).toBe(word);
});

test('a target that works again keeps its last error', () => {
  expect(targetNode({ last_error: { message: 'Overloaded', at: '' } }).problem).toBe(
    'Last error: Overloaded',
  );
});

test('the clock ticks only while a cooldown runs', () => {
  const nodes = nodesOf(
    agent('build', { targets: [target('a/m', { retry_at: new Date(5000).toISOString() })] }),
  );
  expect(hasCountdown(nodes, 4999)).toBe(true);
  expect(hasCountdown(nodes, 5000)).toBe(false);
});

test('an unknown cost or quota reads as unknown, and zero as zero', () => {
  expect(describeNode(targetNode({}), 0)).toEqual(['a/m', 'closed', 'cost unknown', 'quota unknown']);
  const spent = targetNode({ cost_today_usd: 0, quota: { unit: 'requests', remaining: 0 } });
  expect(describeNode(spent, 0)).toEqual(['a/m', 'closed', '$0.00 today', '0 requests left']);
});

test('a little is never rounded down to nothing', () => {
  expect(costFact(0.0042)).toEqual({ short: '<1¢', long: '$0.0042 today' });
  expect(formatUsd(0.00000003)).toBe('<$0.0001');
  expect(quotaFact({ unit: 'tokens', remaining: 900, limit: 2_000_000 })).toEqual({
    short: '<1%',
    long: '900 of 2M tokens left',
  });
  expect(quotaFact({ unit: 'usd', remaining: 3.5, limit: 5 })).toEqual({
    short: '70%',
    long: '$3.50 of $5.00 left',
  });
});

test.each([
  [{}, ['test', 'hold', 'config']],
  [{ state: 'open', available: false }, ['test', 'reset', 'config']],
  [{ state: 'closed', available: false }, ['config']],
])('a target that is %j offers %j', (fields, actions) => {
  expect(actionsFor(targetNode(fields), false, true)).toEqual(actions);
});

test('only an inactive agent offers a switch, and a browser offers no config', () => {
  const [active, other] = nodesOf(agent('build'), agent('fast'))[0].children;
  expect(actionsFor(active, false, false)).toEqual(['test']);
  expect(actionsFor(other, true, false)).toEqual(['switch', 'stopTest']);
});

test('focus moves to the parent when its row goes', () => {
  const focused = visibleRows(nodesOf(agent('build'), agent('fast')), new Set()).at(-1).node.id;
  const rows = visibleRows(nodesOf(agent('build'), agent('fast', { targets: [target('c/new')] })), new Set());
  expect(findFocusedRow(rows, focused).node.label).toBe('fast');
});

test.each([
  ['Agents', 'ArrowUp', 'focus', 'Agents'],
  ['Agents', 'Enter', 'toggle', 'Agents'],
  ['build', 'ArrowRight', 'focus', 'a/large'],
  ['build', 'ArrowLeft', 'toggle', 'build'],
  ['build', ' ', 'toggle', 'build'],
  ['build', 'F', 'focus', 'fast'],
  ['b/small', 'ArrowLeft', 'focus', 'build'],
  ['b/small', 'ArrowRight', 'focus', 'b/small'],
  ['fast', 'ArrowRight', 'toggle', 'fast'],
  ['fast', 'ArrowDown', 'focus', 'fast'],
  ['fast', 'Enter', 'switch', 'fast'],
  ['build', 'PageDown', 'focus', 'fast'],
  ['fast', 'PageUp', 'focus', 'Agents'],
  ['fast', 'b', 'focus', 'build'],
])('on %s, the key "%s" means: %s %s', (from, key, type, to) => {
  const nodes = nodesOf(agent('build'), agent('fast'));
  const rows = visibleRows(nodes, new Set([nodes[0].children[1].id]));
  const row = (label) => rows.find(({ node }) => node.label === label);
  expect(actionForKey(key, rows, row(from))).toEqual({ type, id: row(to).node.id });
});

test('Tab is left to the editor', () => {
  const rows = visibleRows(nodesOf(agent('build')), new Set());
  expect(actionForKey('Tab', rows, rows[0])).toBeUndefined();
});

test('durations are short', () => {
  expect([1, 59_001, 299_000, 3_600_000].map(formatCountdown)).toEqual(['1s', '1m 0s', '4m 59s', '1h 0m']);
  expect([12.4, 999.6, 2340].map(formatLatency)).toEqual(['12 ms', '1.0 s', '2.3 s']);
});
