import { expect, test } from 'vitest';
import { plainText, shortText } from '../../src/extension/plain-text';
import { summarizeStatus } from '../../src/extension/status-bar/summarize-status';
import { agent, proxyState, target } from './states';

const summarize = (agents, role = 'owner') =>
  summarizeStatus({ kind: 'running', role, state: proxyState(agents) });

test.each([
  ['ok', 'pass', 'Turnout: build', false],
  ['fallback', 'warning', 'Turnout: build · fallback b/small', false],
  ['down', 'error', 'Turnout: build · all down', true],
])('an agent that is %s has its own icon and words', (condition, icon, label, isFailing) => {
  const summary = summarize([agent('build', { condition, serving: 'b/small' })]);
  expect(summary).toMatchObject({ icon, label, isFailing, command: 'turnout.switchAgent' });
});

test('with no agent, or a broken config, a click leads to the fix', () => {
  const stopped = summarizeStatus({
    kind: 'stopped',
    problem: { code: 'invalid_config', message: 'Line 3' },
  });
  expect(stopped).toMatchObject({
    command: 'turnout.openConfig',
    tooltip: expect.stringContaining('Line 3'),
  });
  expect(summarize([]).command).toBe('turnout.newAgent');
});

test('a follower says that the proxy runs elsewhere', () => {
  expect(summarize([agent('build')], 'follower').tooltip).toContain('another window');
  expect(summarize([agent('build')], 'owner').tooltip).not.toContain('another window');
});

test('the tooltip lists the chain with its states, and a long one is cut', () => {
  const held = { available: false, state: 'force_open', reason: 'Rate limited.' };
  const others = Array.from({ length: 20 }, (_, index) => target(`c/m${index}`));
  const targets = [target('b/small'), target('a/large', held), ...others];
  const { tooltip } = summarize([agent('build', { condition: 'fallback', serving: 'b/small', targets })]);
  expect(tooltip).toContain('1. b/small: answering\n2. a/large: held open. Rate limited.\n3. c/m0: ready');
  expect(tooltip).toContain('and 12 more');
});

test('a lease shows only once it has outlasted an ordinary write', () => {
  const times = { acquired_at: new Date(0).toISOString(), expires_at: new Date(90_000).toISOString() };
  const lock = { locked_by: 'nightly', operation: 'import', ...times };
  const state = proxyState([agent('build')], { workspace: { name: 'default', version: 1, lock } });
  const at = (now) => summarizeStatus({ kind: 'running', role: 'owner', state }, now);

  expect(at(50).label).toBe('Turnout: build');
  expect(at(5000)).toMatchObject({
    label: 'Turnout: build · locked',
    tooltip: expect.stringContaining('nightly holds the lease for "import", with 1m 25s left'),
  });
});

test('names cannot draw icons', () => {
  const { label, tooltip } = summarize([agent('$(bug)', { condition: 'fallback', serving: 'a/$(flame)' })]);
  expect(label + tooltip).not.toContain('$(');
});

test('text cannot make a link, and still reads the same', () => {
  const link = '[Fix it](command:workbench.action.quit)';
  expect(plainText(link)).not.toContain('](');
  expect(plainText(link).replaceAll('\u200b', '')).toBe(link);
});

test('long text is cut between characters, on one line', () => {
  expect(shortText('a\n🚂🚂🚂🚂', 5)).toBe('a 🚂🚂…');
});
