import { expect, test } from 'vitest';
import { formatCountdown, formatLatency } from '../../webview-ui/durations';
import { actionForKey, findFocusedRow, visibleRows } from '../../webview-ui/tree-navigation';
import { buildNodes, hasCountdown } from '../../webview-ui/tree-nodes';
import { agent, proxyState, target } from './states';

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

test('a model that is listed twice has two distinct rows', () => {
  const rows = visibleRows(nodesOf(agent('build', { targets: [target('a/m'), target('a/m')] })), new Set());
  expect(new Set(rows.map(({ node }) => node.id)).size).toBe(4);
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
