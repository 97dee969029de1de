import { expect, test } from 'vitest';
import { plainText, shortText } from '../../src/extension/plain-text';
import { summarizeStatus } from '../../src/extension/status-bar/summarize-status';
import { agent, proxyState, target } from './states';

const summarize = (agents, role = 'owner') =>
  summarizeStatus({ kind: 'running', role, state: proxyState(agents) }, Date.now());

const first = (fields) => ({ targets: [target('a/large', fields), target('b/small')] });
const ON_FALLBACK = { answering: 'b/small', is_on_fallback: true };
const REFUSED = { condition: 'needs_you', need: 'key' };

test.each([
  ['has answered', {}, 'pass', 'build'],
  ['has not been tried', first({ condition: 'untried' }), 'circle-large', 'build'],
  [
    'is below the threshold',
    { ...first({ condition: 'failing' }), ...ON_FALLBACK },
    'warning',
    'build · fallback b/small',
  ],
  [
    'has an open breaker',
    { ...first({ condition: 'failing', state: 'open' }), ...ON_FALLBACK },
    'warning',
    'build · fallback b/small · breaker open',
  ],
  ['is recovering', first({ state: 'half_open' }), 'warning', 'build · breaker half open'],
  [
    'has outlasted the cooldown of a wrong key',
    { ...first({ ...REFUSED, state: 'half_open' }), ...ON_FALLBACK },
    'warning',
    'build · a needs a key · breaker half open',
  ],
  [
    'has a spare with no key',
    { targets: [target('a/large'), target('b/small', REFUSED)] },
    'warning',
    'build · b needs a key',
  ],
  [
    'has failed everywhere',
    { ...first({ condition: 'failing' }), answering: undefined },
    'error',
    'build · failing',
  ],
  ['had its last request refused', { failed_request: { id: '1' } }, 'warning', 'build · last request failed'],
  ['is down', { condition: 'down', answering: undefined }, 'error', 'build · all down'],
  [
    'is at an older proxy',
    { ...first({ condition: undefined }), answering: undefined, is_on_fallback: undefined },
    'circle-large',
    'build',
  ],
])('an agent that %s has its own icon and words', (_, fields, icon, label) => {
  expect(summarize([agent('build', fields)])).toMatchObject({
    icon,
    label: `Turnout: ${label}`,
    isFailing: fields.condition === 'down',
    command: 'turnout.switchAgent',
  });
});

test('a broken config and a plan that has run out are in the label', () => {
  const state = proxyState([agent('build')]);
  const summarizeWith = (fields) =>
    summarizeStatus({ kind: 'running', role: 'owner', state: { ...state, ...fields } }, 0);
  expect(summarizeWith({ config: { ...state.config, errors: ['Line 3'] } })).toMatchObject({
    icon: 'warning',
    label: 'Turnout: build · config error',
  });
  const plan = { title: 'Claude plan', condition: 'ran_out', agent: 'build', serving: 'a/large' };
  expect(summarizeWith({ plans: [plan] })).toMatchObject({
    label: 'Turnout: build · for the Claude plan',
    tooltip: expect.stringContaining('Claude plan: ran out. build stands in, on a/large'),
  });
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
  const held = {
    condition: 'limited',
    state: 'force_open',
    retry_at: new Date().toISOString(),
    reason: 'Slow down.',
  };
  const others = Array.from({ length: 20 }, (_, index) =>
    target(`c/m${index}`, { position: index + 2, condition: 'untried' }),
  );
  const targets = [
    target('b/small', { position: 1 }),
    ...others,
    target('a/large', { ...held, position: 0 }),
  ];
  const { tooltip } = summarize([agent('build', { ...ON_FALLBACK, targets })]);
  expect(tooltip).toMatch(
    /1\. a\/large: rate limited until .*\d:\d\d.*, breaker held open\. Slow down\.\n2\. b\/small: ready, answering\n3\. c\/m0: not tried/,
  );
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
  const { label, tooltip } = summarize([
    agent('$(bug)', { ...ON_FALLBACK, answering: 'a/$(flame)', targets: [target('a/$(flame)')] }),
  ]);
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
