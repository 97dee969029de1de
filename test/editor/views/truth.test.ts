// Nothing is green while it is broken. Each test has a provider and an agent of its own, in one editor.
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { locateHome } from '../../../src/config/home';
import { startServe } from '../../support/cli';
import { freePort } from '../../support/free-port';
import { clientsOf, SECRETS_ENV } from '../../support/harness';
import { keepScreenshotOfFailure } from '../support/keep-screenshot';
import { launchEditor } from '../support/launch-editor';
import { startProvider } from '../support/scripted-provider';
import {
  activityPage,
  answerInput,
  clickButton,
  dialog,
  expectStatus,
  openTree,
  statusItem,
} from '../support/workbench';
import { row } from './page-checks';

// The default port, which is free in the tests' own network namespace.
const proxy = clientsOf('http://127.0.0.1:8876');

let editor, page, tree;

beforeAll(async () => {
  editor = await launchEditor({ env: SECRETS_ENV });
  page = await editor.openWindow();
  tree = await openTree(page);
});
afterEach(({ task }) => keepScreenshotOfFailure(task, page));
afterAll(() => editor?.close());

async function useProvider(name, { model = 'large', ...behaviour } = {}) {
  const provider = Object.assign(await startProvider(name), behaviour);
  onTestFinished(provider.close);
  const config = {
    providers: { [name]: { base_url: provider.baseUrl, api_key: 'sk-first-key' } },
    agents: { [name]: { models: [`${name}/${model}`] } },
    governance: { max_retries: 0, cooldown_seconds: 1, canary: false },
  };
  editor.writeConfig(config);
  await row(tree, `${name}, active`).waitFor();
  return { provider, config };
}

const greenInTree = () => tree.locator('.tone-good').count();
const greenInStatusBar = () => statusItem(page).locator('.codicon-pass').count();

async function expectGreen(name) {
  expect((await proxy.chat()).status).toBe(200);
  await row(tree, `${name}, active, ready`).waitFor();
  await expect.poll(greenInStatusBar).toBe(1);
  expect(await greenInTree()).toBeGreaterThan(0);
}

async function expectNothingGreen() {
  await expect.poll(greenInTree).toBe(0);
  await expect.poll(greenInStatusBar).toBe(0);
}

test('a model is not green before it has answered', async () => {
  await useProvider('fresh');
  await row(tree, 'fresh/large, not tried').waitFor();
  await expectStatus(page, 'Turnout: fresh');
  await expectNothingGreen();
  await expectGreen('fresh');
});

test('a wrong key outlasts its cooldown, leads to its request, and is gone once it is fixed', async () => {
  const { provider } = await useProvider('work');
  await expectGreen('work');
  provider.key = 'sk-second-key';
  await proxy.chat();
  await expectStatus(page, 'Turnout: work · work needs a key · breaker half open');
  await row(tree, 'work/large, needs a key, breaker half open').waitFor();
  await expectNothingGreen();

  await tree.locator('.concern').getByRole('button', { name: 'Show Request' }).click();
  const attempts = activityPage(page).getByRole('list', { name: 'Attempts' });
  await expect.poll(() => attempts.innerText()).toMatch(/work\/large\s+key refused/);

  await tree.locator('.concern').getByRole('button', { name: 'Set Key' }).click();
  await clickButton(dialog(page, 'secret storage'), 'Continue');
  await answerInput(page, 'Paste the API key', 'sk-second-key');
  await row(tree, 'work/large, not tried').waitFor();
  expect(await tree.locator('body').innerText()).not.toContain('refused');
  await expectGreen('work');
});

test('a request that fails on every target shows, though no breaker opens', async () => {
  const { provider } = await useProvider('shaky');
  await expectGreen('shaky');
  provider.outage = 'Overloaded';
  await proxy.chat();
  await expectStatus(page, 'Turnout: shaky · failing');
  await tree.getByText('No model of shaky is answering').waitFor();
  await expectNothingGreen();

  provider.outage = undefined;
  await tree.getByRole('button', { name: 'Try Again' }).click();
  await row(tree, 'shaky/large, answering').waitFor();
});

test('a provider at a closed port shows before any request', async () => {
  await useProvider('gone', { baseUrl: `http://127.0.0.1:${await freePort()}/v1` });
  await expectStatus(page, 'Turnout: gone · failing');
  await tree
    .locator('.concern', { hasText: 'ECONNREFUSED' })
    .getByRole('button', { name: 'Set Provider URL' })
    .waitFor();
  await expectNothingGreen();
});

test("a model that the provider's list lacks shows before any request", async () => {
  await useProvider('typo', { model: 'qwen3-codr', models: [{ id: 'qwen3-coder' }] });
  await expectStatus(page, 'Turnout: typo · typo/qwen3-codr is unknown');
  await tree.locator('.concern', { hasText: 'Did you mean "qwen3-coder"?' }).waitFor();
  await expectNothingGreen();
});

test('a broken config takes the green from the status bar and the top of the view', async () => {
  const { config } = await useProvider('sound');
  await expectGreen('sound');
  editor.writeConfig(JSON.stringify(config).slice(0, -1));
  await expectStatus(page, 'Turnout: sound · config error');
  await tree.getByText('The config has errors').waitFor();
  expect([await greenInStatusBar(), await tree.locator('.glance .tone-good').count()]).toEqual([0, 0]);
});

test('a proxy that the window follows is not green while it is frozen', async () => {
  await useProvider('cold');
  await page.close();
  await expect.poll(() => fetch(`${proxy.url}/healthz`).catch(() => 'closed')).toBe('closed');
  const { child } = await startServe(locateHome({ TURNOUT_HOME: `${editor.root}/.turnout` }), []);
  page = await editor.openWindow();
  tree = await openTree(page);
  await expectGreen('cold');

  child.kill('SIGSTOP');
  await expectStatus(page, 'Turnout: not answering');
  await tree.getByText('The proxy does not answer').waitFor();
  await expectNothingGreen();
  child.kill('SIGCONT');
  await expect.poll(greenInStatusBar).toBe(1);
});
