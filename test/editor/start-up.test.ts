// One editor serves the whole file, and each test goes on from where the one before left it.
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { ADMIN_TOKEN, CLIENT_KEY, startTestProxy } from '../support/harness';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import {
  activeEditor,
  answerInput,
  answerNotification,
  expectStatus,
  notification,
  openTree,
  readClipboard,
  runCommand,
  statusTooltip,
  topLevelSuggestions,
} from './support/workbench';

const home = mkdtempSync(join(tmpdir(), 'custom-home-'));
const configPath = join(home, 'config.jsonc');
const stranger = createServer((_request, response) => response.end('Not Turnout'));
let editor, page, port, work;

beforeAll(async () => {
  await once(stranger.listen(0, '127.0.0.1'), 'listening');
  work = await startProvider('work');
  port = stranger.address().port;
  writeFileSync(configPath, '{\n  "server": { "port": "[help](command:turnout.showLog)" }\n}\n');
  editor = await launchEditor({ env: { TURNOUT_HOME: home } });
  page = await editor.openWindow();
});

afterEach(({ task }) => keepScreenshotOfFailure(task, page));

afterAll(async () => {
  await editor?.close();
  stranger.close();
  work?.close();
  rmSync(home, { recursive: true, force: true });
});

test('a broken config is reported with a button that opens it, and in the Problems panel', async () => {
  await expectStatus(page, 'Turnout: stopped');
  await runCommand(page, 'View: Focus Problems (Errors, Warnings, Infos)');
  await page.locator('.markers-panel .monaco-list-row', { hasText: /server\.port.*Ln 2/s }).waitFor();

  await answerNotification(page, 'server.port', 'Open Config');
  await expect.poll(() => activeEditor(page).innerText()).toContain('"server"');
});

test('a config in a custom home has completion too', async () => {
  await expect.poll(() => readFileSync(configPath, 'utf8')).toContain('"$schema": "./config.schema.json"');
  await expect.poll(() => topLevelSuggestions(page)).toContain('default_agent');
  await runCommand(page, 'View: Revert and Close Editor');
});

test('once the config is fixed it tries again by itself, and names a port that is in use', async () => {
  const config = {
    server: { port },
    providers: { work: { base_url: work.baseUrl } },
    agents: { build: { models: ['work/large'] } },
  };
  writeFileSync(configPath, JSON.stringify(config));

  const explanation = new RegExp(`${port}.* in use`, 's');
  await notification(page, explanation).waitFor();
  const tree = await openTree(page);
  await tree.getByText(explanation).waitFor();
});

test("once the port is free, the view's button starts the proxy", async () => {
  stranger.closeAllConnections();
  await once(stranger.close(), 'close');
  await runCommand(page, 'Notifications: Clear All Notifications');

  const tree = await openTree(page);
  await tree.getByRole('button', { name: 'Restart Proxy' }).click();

  await expectStatus(page, 'Turnout: build');
  expect(await (await fetch(`http://127.0.0.1:${port}/healthz`)).json()).toBeTypeOf('object');
});

test('with no config the demo serves, and Open Config writes a starter', async () => {
  rmSync(configPath);
  await runCommand(page, 'Turnout: Restart Proxy');
  await expectStatus(page, 'Turnout: demo');

  await runCommand(page, 'Turnout: Open Config');

  await expect.poll(() => activeEditor(page).innerText()).toContain('providers');
  await runCommand(page, 'Turnout: Restart Proxy');
  await page.locator('.statusbar-item', { hasText: 'Restarted the proxy' }).waitFor();
  await expectStatus(page, 'Turnout: demo');
});

test('a gateway in the settings is followed once its secrets are entered, and asks only once', async () => {
  const provider = await startProvider('shared');
  onTestFinished(provider.close);
  const gateway = await startTestProxy({
    providers: { shared: { base_url: provider.baseUrl } },
    agents: { team: { models: ['shared/large'] } },
  });
  editor.setMachineSettings({ 'turnout.gatewayUrl': `${gateway.url}/v1/` });
  await answerNotification(page, 'To follow the gateway', 'Enter Secrets');
  await answerInput(page, 'Its admin token', ADMIN_TOKEN);
  await answerInput(page, 'Its API key', CLIENT_KEY);

  await expectStatus(page, 'Turnout: team');
  await expect.poll(() => statusTooltip(page)).toContain(`${gateway.url}/v1 from the gateway`);
  await expect(fetch('http://127.0.0.1:8876/healthz')).rejects.toThrow();
  await runCommand(page, 'Turnout: Copy API Key');
  await expect.poll(() => readClipboard(page)).toBe(CLIENT_KEY);

  editor.setMachineSettings({});
  await expectStatus(page, 'Turnout: demo');
  editor.setMachineSettings({ 'turnout.gatewayUrl': gateway.url });
  await expectStatus(page, 'Turnout: team');
});
