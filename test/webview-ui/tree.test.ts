import { expect, test } from 'vitest';
import { formatCountdown, formatLatency, formatUsd } from '../../src/admin-client/words/format';
import { concernsOf } from '../../webview-ui/tree/concerns';
import { actionsFor, buttonsAmong } from '../../webview-ui/tree/row-actions';
import { describeNode, quotaFact } from '../../webview-ui/tree/row-facts';
import { shortcutFor } from '../../webview-ui/tree/row-shortcuts';
import { SpentToday } from '../../webview-ui/tree/spent-today';
import { actionForKey, findFocusedRow, visibleRows } from '../../webview-ui/tree/tree-navigation';
import { buildNodes } from '../../webview-ui/tree/tree-nodes';
import { agent, proxyState, target } from '../extension/states';

const NOW = new Date(2026, 0, 15, 13, 0).getTime();
const SOON = new Date(2026, 0, 15, 14, 5).toISOString();
const EDITOR = { isEditor: true, canEdit: true };
const BROWSER = { isEditor: false, canEdit: false };
const NO_KEY = { condition: 'needs_you', need: 'key', available: false };

const sceneOf = (agents, fields = {}, others = {}) => ({
  state: proxyState(agents, fields),
  spent: new SpentToday(),
  now: NOW,
  ...others,
});
const nodesOf = (...agents) => buildNodes(sceneOf(agents));
const targetNode = (fields) =>
  nodesOf(agent('build', { targets: [target('a/m', fields)] }))[0].children[0].children[0];
const labelsOf = (rows) => rows.map(({ node }) => node.label);
const concernsIn = (scene) => concernsOf(scene, buildNodes(scene));

test.each([
  [{ condition: 'untried' }, /^not tried$/, 'muted'],
  [{ condition: 'untried', need: 'model' }, /^not listed$/, 'warning'],
  [{ condition: 'ok' }, /^ready$/, 'good'],
  [{ condition: 'ok', state: 'open', retry_at: SOON }, /^skipped until/, 'warning'],
  [{ condition: 'failing' }, /^failing$/, 'error'],
  [{ condition: 'limited', retry_at: SOON }, /^rate limited until (14|2).05/, 'warning'],
  [{ condition: 'limited', state: 'half_open' }, /^rate limited earlier$/, 'warning'],
  [{ condition: 'limited', need: 'budget', retry_at: SOON }, /^budget spent until/, 'warning'],
  [NO_KEY, /^needs a key$/, 'error'],
  [{ condition: 'paused' }, /^paused$/, 'warning'],
  [{ condition: undefined }, /^not tried$/, 'muted'],
])('a target that is %j reads %s', (fields, word, tone) => {
  expect(targetNode(fields).badge).toMatchObject({ word: expect.stringMatching(word), tone });
});

test('a first choice that fails keeps its place, and the one that answers says so', () => {
  const targets = [
    target('b/small', { position: 1 }),
    target('a/large', { position: 0, condition: 'failing' }),
  ];
  const [build] = nodesOf(agent('build', { targets, answering: 'b/small', is_on_fallback: true }))[0]
    .children;
  expect(build.children.map(({ label, badge }) => `${label} ${badge.word}`)).toEqual([
    'a/large failing',
    'b/small answering',
  ]);
});

test('a problem is dated, and an old error is not shown beside a success', () => {
  expect(targetNode({ condition: 'failing', reason: 'Overloaded', seen_at: SOON }).problem).toMatch(
    /05.*: Overloaded$/,
  );
  expect(targetNode({ last_error: { message: 'Overloaded', at: SOON } }).problem).toBeUndefined();
});

test('unknown figures are left out, and a breaker is named unless it is closed', () => {
  expect(describeNode(targetNode({}), NOW)).toEqual(['a/m', 'ready']);
  const known = targetNode({ state: 'half_open', quota: { unit: 'requests', remaining: 0 } });
  expect(describeNode(known, NOW)).toEqual(['a/m', 'ready', 'breaker half open', '0 requests left']);
});

test('a little is never rounded down to nothing, and an unknown cost is not a zero', () => {
  const total = (name, cost_usd, unpriced_requests = 0) => ({
    name,
    requests: 2,
    cost_usd,
    unpriced_requests,
  });
  const spent = new SpentToday({
    agents: [],
    models: [total('a/x', 0.004), total('b/x', 1), total('b/y/z', 0, 2)],
  });
  expect([spent.byModel('a/x'), spent.byModel('b/y/z'), spent.byProvider('b')]).toEqual([
    '<$0.01',
    undefined,
    '$1.00+',
  ]);
  expect(formatUsd(0.00000003)).toBe('<$0.0001');
  expect(quotaFact({ unit: 'tokens', remaining: 900, limit: 2_000_000 })).toEqual({
    short: '<1% left',
    long: '900 of 2M tokens left',
  });
});

test.each([
  [{}, ['test', 'hold', 'more']],
  [{ condition: 'failing', request_id: '1' }, ['showRequest', 'test', 'more']],
  [{ ...NO_KEY, state: 'open', request_id: '1' }, ['turnout.setKey', 'showRequest', 'more']],
  [{ condition: 'paused', state: 'force_open' }, ['resume', 'test', 'more']],
])('a target that is %j has the buttons %j', (fields, buttons) => {
  expect(buttonsAmong(actionsFor(targetNode(fields), false, EDITOR), EDITOR)).toEqual(buttons);
});

test('only an inactive agent offers a switch, and a browser offers no chore', () => {
  const [active, other] = nodesOf(agent('build'), agent('fast'))[0].children;
  expect(actionsFor(active, false, BROWSER)).toEqual(['test']);
  expect(actionsFor(other, true, BROWSER)).toEqual(['stopTest', 'switch']);
  expect(actionsFor(targetNode(NO_KEY), false, BROWSER)).toEqual([]);
});

test('a key that many agents lack is one concern, with its fix and its request', () => {
  const targets = [target('a/large', { ...NO_KEY, request_id: '7' }), target('a/small', NO_KEY)];
  const agents = ['build', 'fast'].map((name) =>
    agent(name, { targets, condition: 'down', answering: undefined }),
  );
  expect(concernsIn(sceneOf(agents))).toMatchObject([
    { title: 'a needs a key', fix: 'turnout.setKey', node: { requestId: '7', subject: { provider: 'a' } } },
  ]);
});

test('a failover is no concern, but an agent with no model left is', () => {
  const targets = [target('a/large', { condition: 'failing' }), target('b/small')];
  expect(
    concernsIn(sceneOf([agent('build', { targets, answering: 'b/small', is_on_fallback: true })])),
  ).toEqual([]);
  expect(concernsIn(sceneOf([agent('build', { targets, answering: undefined })]))).toMatchObject([
    { title: 'No model of build is answering', fix: 'test' },
  ]);
});

test.each([
  [undefined, {}, 'connected', 'muted'],
  [{ status: 200 }, {}, 'connected', 'good'],
  [{ status: 401, turned_away: 'invalid_api_key' }, {}, 'turned away', 'error'],
  [undefined, { usesPlan: true }, 'plan ran out', 'warning'],
])('an assistant whose last request is %j, with %j, reads "%s"', (request, connection, word, tone) => {
  const clients = request ? [{ name: 'Codex', at: SOON, ...request }] : [];
  const plans = [{ assistant: 'codex', condition: 'ran_out', agent: 'build', serving: 'a/large' }];
  const assistants = [{ assistant: 'codex', title: 'Codex', ...connection }];
  const [codex] = buildNodes(sceneOf([agent('build')], { clients, plans }, { assistants })).at(-1).children;
  expect(codex.badge).toMatchObject({ word, tone });
});

test('at first only the active agent shows its models', () => {
  const rows = visibleRows(nodesOf(agent('build'), agent('fast')), new Map());
  expect(labelsOf(rows)).toEqual(['Agents', 'build', 'a/large', 'b/small', 'fast']);
});

test('find reaches into closed rows, by name or by state', () => {
  const nodes = nodesOf(
    agent('build'),
    agent('fast', { targets: [target('c/Qwen3-coder', NO_KEY), target('a/large')] }),
  );
  for (const filter of ['qwen coder', 'needs key']) {
    expect(labelsOf(visibleRows(nodes, new Map(), filter))).toEqual(['Agents', 'fast', 'c/Qwen3-coder']);
  }
  expect(visibleRows(nodes, new Map(), 'nothing')).toEqual([]);
});

test('focus moves to the parent when its row goes', () => {
  const focused = visibleRows(nodesOf(agent('build')), new Map()).at(-1).node.id;
  const rows = visibleRows(nodesOf(agent('build', { targets: [target('c/new')] })), new Map());
  expect(findFocusedRow(rows, focused).node.label).toBe('build');
});

test.each([
  ['Agents', 'ArrowUp', 'focus', 'Agents'],
  ['Agents', 'Enter', 'toggle', 'Agents'],
  ['build', 'ArrowRight', 'focus', 'a/large'],
  ['build', 'ArrowLeft', 'toggle', 'build'],
  ['build', ' ', 'toggle', 'build'],
  ['build', 'F', 'focus', 'fast'],
  ['build', '*', 'expandSiblings', 'build'],
  ['b/small', 'ArrowLeft', 'focus', 'build'],
  ['b/small', 'ArrowRight', 'focus', 'b/small'],
  ['fast', 'ArrowRight', 'toggle', 'fast'],
  ['fast', 'ArrowDown', 'focus', 'fast'],
  ['fast', 'Enter', 'open', 'fast'],
  ['build', 'PageDown', 'focus', 'fast'],
  ['fast', 'PageUp', 'focus', 'Agents'],
  ['fast', 'b', 'focus', 'build'],
])('on %s, the key "%s" means: %s %s', (from, key, type, to) => {
  const rows = visibleRows(nodesOf(agent('build'), agent('fast')), new Map());
  const row = (label) => rows.find(({ node }) => node.label === label);
  expect(actionForKey(key, rows, row(from))).toEqual({ type, id: row(to).node.id });
});

test('a shortcut does only what its row offers', () => {
  const [build] = nodesOf(agent('build'))[0].children;
  const on = (node, keystroke, powers = EDITOR) => shortcutFor(keystroke, actionsFor(node, false, powers));
  expect(on(build, { key: 'Delete' })).toBe('turnout.deleteAgent');
  expect(on(build.children[0], { key: 'Delete' })).toBe('turnout.removeModel');
  expect(on(build.children[0], { key: 'ArrowUp', altKey: true })).toBe('turnout.moveModelUp');
  expect(on(build.children[0], { key: 'F2' })).toBeUndefined();
  expect(on(build, { key: 'Delete' }, BROWSER)).toBeUndefined();
  expect(on(build, { key: 'f', ctrlKey: true, shiftKey: true })).toBeUndefined();
});

test('Tab is left to the editor', () => {
  const rows = visibleRows(nodesOf(agent('build')), new Map());
  expect(actionForKey('Tab', rows, rows[0])).toBeUndefined();
});

test('durations are short', () => {
  expect([1, 59_001, 299_000, 3_600_000].map(formatCountdown)).toEqual(['1s', '1m 0s', '4m 59s', '1h 0m']);
  expect([12.4, 999.6, 2340].map(formatLatency)).toEqual(['12 ms', '1.0 s', '2.3 s']);
});
