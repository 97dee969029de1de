import { expect, test } from 'vitest';
import { alertsFor, pickNews } from '../../src/extension/notifications/alerts';
import { agent, proxyState, target } from './states';

const out = (kind) => ({ available: false, state: 'open', kind, reason: 'It said no.' });
const PROBING = { available: true, state: 'half_open' };

function stateWith(first, second = {}) {
  const targets = [target('a/large', first), target('b/small', second)];
  const condition = targets.some(({ available }) => available) ? 'fallback' : 'down';
  const providers = targets.map((one) => ({ name: one.provider, models: [one] }));
  return proxyState([agent('build', { targets, condition })], { providers });
}

/** The messages that a user sees as the proxy goes through these states. */
function messagesOver(...states) {
  let remembered = [];
  return states.flatMap((state) => {
    const { alerts, shownIds } = pickNews(alertsFor(state, 'owner'), remembered);
    remembered = shownIds;
    return alerts.map(({ message }) => message);
  });
}

test.each(['outage', 'timeout', 'rate_limit'])('a failover after %s is quiet', (kind) => {
  expect(messagesOver(stateWith(out(kind)))).toEqual([]);
});

test.each([
  ['auth', /^a refused its key/],
  ['quota', /^a has no credit/],
  ['not_found', /^a does not know a model/],
])('%s is told once, however often its cooldown ends', (kind, message) => {
  const failing = stateWith(out(kind));
  expect(messagesOver(failing, failing, stateWith(PROBING), failing)).toEqual([
    expect.stringMatching(message),
  ]);
});

test('a provider that has no key yet is not said to have refused one', () => {
  expect(messagesOver(stateWith({ ...out('auth'), state: 'closed' }))).toEqual([]);
});

test('a cause that has passed is told again when it comes back', () => {
  const down = stateWith(out('outage'), out('timeout'));
  expect(messagesOver(down, stateWith(PROBING, PROBING), down)).toHaveLength(1);
  expect(messagesOver(down, stateWith({}), down)).toHaveLength(2);
});

test('a bad key that takes the agent down is one piece of news', () => {
  const state = stateWith(out('auth'), out('outage'));
  expect(messagesOver(state, state)).toEqual([expect.stringContaining('refused its key')]);
});

test("a gateway's user is not asked for its key", () => {
  const fixesAs = (role) => alertsFor(stateWith(out('auth')), role)[0].fixes.map(({ title }) => title);
  expect(fixesAs('owner')).toEqual(['Set Key']);
  expect(fixesAs('gateway')).toEqual(['Switch Agent']);
});

test('an owner of another version is named, with the way to replace it', () => {
  const [alert] = alertsFor({ ...stateWith({}), version: '9.0.0' }, 'follower');
  expect(alert.message).toMatch(/follows has 9\.0\.0.*close or reload/);
});

test('a newer catalogue is offered once for the models that are unknown', () => {
  const lacking = (...unknown_models) => ({ ...stateWith({}), unknown_models });
  expect(messagesOver(lacking('a/x', 'a/y'), lacking('a/y'))).toEqual([
    expect.stringContaining('lacks a/x, a/y'),
  ]);
});
