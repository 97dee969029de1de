import { expect, test } from 'vitest';
import { plainText, shortText } from '../../src/extension/plain-text';
import { summarizeStatus } from '../../src/extension/status-bar/summarize-status';
import { agent, proxyState } from './states';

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

test('with no agent, or a broken config, a click opens the config', () => {
  const stopped = summarizeStatus({
    kind: 'stopped',
    problem: { code: 'invalid_config', message: 'Line 3' },
  });
  expect(stopped).toMatchObject({
    command: 'turnout.openConfig',
    tooltip: expect.stringContaining('Line 3'),
  });
  expect(summarize([]).command).toBe('turnout.openConfig');
});

test('a follower says that the proxy runs elsewhere', () => {
  expect(summarize([agent('build')], 'follower').tooltip).toContain('another window');
  expect(summarize([agent('build')], 'owner').tooltip).not.toContain('another window');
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
