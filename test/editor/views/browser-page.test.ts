// The page that `turnout ui` opens, in a real browser. The editor shows the same tree and activity.
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { runCli, startServe } from '../../support/cli';
import { fails, hangs, says, startProvider, temporaryHome, writeConfig } from '../../support/harness';
import { launchBrowser } from '../support/launch-editor';
import { focusedRow, rowLabels } from '../support/workbench';
import { clickAction, MARKUP, row, runsForeignScript, seriousFaults } from './page-checks';

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function openPage({ agents = {}, ...pageOptions } = {}) {
  const [primary, backup] = [await startProvider(says('Hi')), await startProvider(says('Hi'))];
  const home = temporaryHome();
  const config = {
    providers: {
      primary: { base_url: primary.baseUrl, api_key: 'sk-primary' },
      backup: { base_url: backup.baseUrl, api_key: 'sk-backup' },
    },
    agents: {
      build: {
        models: [
          { provider: 'primary', model: 'large', price: { input: 10_000, output: 20_000 } },
          'backup/medium',
        ],
      },
      fast: { models: ['backup/small'] },
      ...agents,
    },
    governance: { max_retries: 0, failure_threshold: 1, cooldown_seconds: 900, canary: false },
  };
  writeConfig(home, config);
  const proxy = await startServe(home);
  const newLink = async () => (await runCli(home, ['ui', '--no-open'])).stdout.trim();
  const link = await newLink();

  const page = await browser.newPage({ viewport: { width: 960, height: 640 }, ...pageOptions });
  onTestFinished(() => page.close());
  page.setDefaultTimeout(60_000);
  const [errors, asked] = [[], []];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('request', (request) => request.resourceType() === 'fetch' && asked.push(new URL(request.url())));
  await page.goto(link);
  await page.getByRole('heading', { name: 'Activity' }).waitFor();
  return { page, proxy, primary, backup, home, config, link, newLink, errors, asked };
}

const expectText = (locator, pattern) => expect.poll(() => locator.innerText()).toMatch(pattern);

test('rows show state, latency, cost and a running countdown, with no polling', async () => {
  const { page, proxy, primary, errors, asked } = await openPage();
  await proxy.chat();
  await proxy.chat();
  await expect
    .poll(() => rowLabels(page))
    .toContainEqual(expect.stringMatching(/^primary\/large, answering, median [\d.]+ m?s, \$0\.50 today$/));
  await expect.poll(() => rowLabels(page)).toContain('backup/medium, not tried');
  await expect.poll(() => row(page, 'primary/large').locator('.sparkline').count()).toBe(1);

  primary.script = [fails(503, 'Overloaded')];
  await proxy.chat();
  await row(page, 'build, active, on fallback').waitFor();
  const countdown = row(page, 'primary/large, failing').getByText(/retry in \d+m \d+s/);
  const first = await countdown.innerText();
  await expect.poll(() => countdown.innerText()).not.toBe(first);
  expect(asked.map(({ pathname }) => pathname)).toEqual(['/ui/session', '/admin/events']);
  expect(errors).toEqual([]);
});

test('the mouse switches, pauses and resumes', async () => {
  const { page, proxy } = await openPage();
  await clickAction(row(page, 'primary, not tried'), 'Pause');
  await row(page, 'primary/large, paused').waitFor();
  expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('backup/medium');

  await clickAction(row(page, 'build'), 'Resume');
  await row(page, 'primary/large, not tried').waitFor();
  await clickAction(row(page, 'fast'), 'Switch to This Agent');
  await row(page, 'fast, active').waitFor();
  expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('backup/small');
});

test('a test shows its progress and its result, and can be stopped', async () => {
  const { page, primary, backup } = await openPage();
  primary.script = [fails(401, 'Wrong key')];
  backup.script = [hangs];
  await clickAction(row(page, 'build'), 'Test');
  await expectText(row(page, 'build'), /Testing 2 of 2/);
  await expectText(row(page, 'primary/large'), /Test failed: .*401/);

  await clickAction(row(page, 'build'), 'Stop Testing');
  await expect.poll(() => page.getByRole('tree').innerText()).not.toContain('Testing');
});

test('an action that fails says why', async () => {
  const { page, proxy } = await openPage();
  await proxy.admin('POST', '/workspaces/default/lock', { operation: 'import' });
  await clickAction(row(page, 'fast'), 'Switch to This Agent');
  await page.getByText('Workspace is busy').waitFor();
});

test("the keyboard reaches every row and a row's buttons", async () => {
  const { page } = await openPage();
  async function press(key, expectedRow) {
    await page.keyboard.press(key);
    await expect.poll(() => focusedRow(page)).toBe(expectedRow);
  }
  await press('Tab', 'Agents');
  await press('End', 'backup');
  await press('Home', 'Agents');
  await press('f', 'fast');
  await press('Enter', 'fast');
  await row(page, 'fast, active').waitFor();
  await press('ArrowRight', 'backup/small');

  for (const key of ['Tab', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
  await row(page, 'backup/small, paused').waitFor();
  for (const key of ['ArrowLeft', 'Space']) await page.keyboard.press(key);
  await row(page, 'backup/small, not tried').waitFor();
  await press('Escape', 'backup/small');
  await press('ArrowLeft', 'fast');
});

test('focus, scroll and expansion outlast updates, and the last two a reload', async () => {
  const models = Array.from({ length: 40 }, (_, index) => `backup/model-${index}`);
  const { page, proxy, primary } = await openPage({ agents: { many: { models } } });
  const topOf = async (start) => Math.round((await row(page, start).boundingBox()).y);
  for (const name of ['fast', 'many']) await row(page, name).click();
  await row(page, 'backup/model-30').click();
  const top = await topOf('backup/model-30');

  // The failure adds a line to a row above the visible ones.
  primary.script = [fails(503)];
  await proxy.chat();
  await row(page, 'primary/large, failing').waitFor();
  expect(await focusedRow(page)).toBe('backup/model-30');
  await expect.poll(() => topOf('backup/model-30')).toBe(top);

  await page.reload();
  await expect.poll(async () => Math.abs((await topOf('backup/model-30')) - top)).toBeLessThan(30);
  expect(await row(page, 'fast').getAttribute('aria-expanded')).toBe('true');
});

test('a request opens to its attempts, and the list waits while it is open', async () => {
  const { page, proxy, primary } = await openPage();
  await page.getByText('No requests yet').waitFor();
  await proxy.chat();
  primary.script = [fails(503)];
  await proxy.chat();
  await page.getByRole('button', { name: /rescued.*build → backup\/medium/ }).click();
  const attempts = page.getByRole('list', { name: 'Attempts' });
  await expectText(attempts, /primary\/large\s+outage.*503.*backup\/medium\s+answered/s);
  await page.getByRole('img', { name: 'Tokens by minute: 22 in, 14 out' }).waitFor();
  await page.getByRole('img', { name: 'Cost by minute: $0.25, plus 1 answer of unknown cost' }).waitFor();

  await proxy.chat();
  await page.getByRole('button', { name: 'Show 1 newer request' }).click();
  await page.locator('.request-line').first().click();
  await expectText(attempts, /primary\/large\s+skipped/);
  await page.getByRole('searchbox').fill('rescued');
  await expect.poll(() => page.locator('.request').count()).toBe(1);
});

test('a problem leads to its request, which names the assistant and the reason', async () => {
  const { page, proxy, primary } = await openPage();
  primary.script = [fails(401, 'Wrong key')];
  await proxy.chat({}, { 'user-agent': 'codex_cli_rs/1.0' });
  for (let count = 0; count < 60; count++) await proxy.chat({ model: 'fast' });
  for (let count = 0; count < 3; count++) await proxy.chat({ model: 'biuld' });
  await page
    .getByRole('button', { name: /turned away.*HTTP 404, 3 times.*"biuld" is not an agent/ })
    .waitFor();

  await page.getByRole('listitem').filter({ hasText: 'primary needs a key' }).getByRole('button').click();
  await expectText(
    page.locator('.request-line[aria-expanded="true"]:focus'),
    /rescued.*Codex.*build → backup/s,
  );
  await expectText(page.getByRole('list', { name: 'Attempts' }), /key refused.*Wrong key/s);
});

test("totals go by the browser's day, by agent and by model", async () => {
  const { page, proxy, asked } = await openPage({ timezoneId: 'Pacific/Auckland' });
  for (const model of ['build', 'build', 'fast']) await proxy.chat({ model });
  await page.getByRole('button', { name: 'This week $0.50+ 3 answers, 1 with no price' }).click();
  await expectText(page.getByRole('table', { name: 'By agent' }), /build\s+2\s+.*\$0\.50\s+fast\s+1/);
  await expectText(page.getByRole('table', { name: 'By model' }), /primary\/large\s+2/);
  await expectText(page.getByRole('region', { name: 'At a glance' }), /build\s+\$0\.50\+ today/);
  expect(asked.at(-1).searchParams.get('time_zone')).toBe('Pacific/Auckland');
});

test('find reaches into closed rows, and Collapse All closes the open ones', async () => {
  const { page } = await openPage();
  const labels = () => page.locator('.row .label').allTextContents();
  await page.getByRole('tree').press('Control+f');
  await page.keyboard.type('backup/sm');
  await expect.poll(labels).toEqual(['Agents', 'fast', 'backup/small']);
  await page.keyboard.press('Escape');
  await expect.poll(labels).toContain('primary/large');

  await clickAction(row(page, 'Agents'), 'Collapse All');
  await expect.poll(labels).toEqual(['Agents', 'build', 'fast', 'Providers', 'primary', 'backup']);
});

test('five agents of five models show what matters in a narrow view, without scrolling', async () => {
  const models = [1, 2, 3, 4, 5].map((number) => `${number === 1 ? 'primary' : 'backup'}/model-${number}`);
  const agents = Object.fromEntries(
    ['build', 'fast', 'review', 'docs', 'offline'].map((name) => [name, { models }]),
  );
  const { page, proxy, primary } = await openPage({ agents, viewport: { width: 170, height: 900 } });
  primary.script = [fails(401)];
  await proxy.chat();
  const glance = page.getByRole('region', { name: 'At a glance' });
  await expectText(glance, /build.*today.*on its fallback\s+backup\/model-2.*primary needs a key/s);
  const last = await row(page, 'offline').boundingBox();
  expect(last.y + last.height).toBeLessThan(600);
  await row(page, 'build').hover();
  expect(
    await row(page, 'build')
      .locator('.label')
      .evaluate((label) => label.scrollWidth <= label.clientWidth),
  ).toBe(true);
});

test.each([
  ['light', { colorScheme: 'light' }],
  ['dark', { colorScheme: 'dark' }],
  ['forced colours, narrow', { forcedColors: 'active', viewport: { width: 250, height: 900 } }],
])('in %s, markup stays text, nothing overflows and axe finds no serious fault', async (_, options) => {
  const agents = {
    odd: { description: MARKUP, models: [{ provider: 'primary', model: MARKUP }, 'backup/small'] },
  };
  const { page, proxy, primary } = await openPage({ agents, ...options });
  primary.script = [fails(503, MARKUP)];
  await proxy.chat({ model: 'odd' });
  await page.locator('.request-line').click();
  await row(page, 'odd').click();
  const failing = row(page, `primary/${MARKUP}, failing`);
  await failing.click();

  for (const text of [
    failing.locator('.content').innerText(),
    failing.getAttribute('title'),
    page.locator('.timeline').innerText(),
  ]) {
    expect((await text).split(MARKUP)).toHaveLength(3);
  }
  expect(await page.locator('body :is(img, b)').count()).toBe(0);
  const overflows = (elements) => elements.some((element) => element.scrollWidth > element.clientWidth);
  expect(await page.locator('html, .tree-pane, .figures').evaluateAll(overflows)).toBe(false);
  expect(await seriousFaults(page)).toEqual([]);
  expect(await runsForeignScript(page)).toBe(false);
});

test('a link works once, and a restart of the proxy asks for a new one', async () => {
  const { page, proxy, home, link, newLink } = await openPage();
  expect(page.url()).toBe(`${proxy.url}/ui`);
  const second = await browser.newPage();
  onTestFinished(() => second.close());
  await second.goto(link);
  await second.getByText('This page needs a new link').waitFor();

  await second.goto(await newLink());
  await row(second, 'build').waitFor();
  await proxy.stop('SIGTERM');
  await page.getByText('The proxy is not running').waitFor();
  await startServe(home, ['--port', new URL(proxy.url).port]);
  await page.getByText('This page needs a new link').waitFor();
});
