// Takes the manual's pictures in a real editor. With --all it also leaves each state in each theme in test-results/.
// --quick leaves out the minutes that fill the charts.
import { execFileSync } from 'node:child_process';
import { setTimeout as delay } from 'node:timers/promises';
import { launchEditor } from '../../test/editor/support/launch-editor';
import {
  activityFrame,
  activityPage,
  openTree,
  runCommand,
  statusItem,
} from '../../test/editor/support/workbench';
import { FAULTS, startProviders } from './providers';

const KEY = 'screenshot-key';
const SETTLE_MS = 2000;
const SIDE_BAR = { usual: 300, narrow: 170 };
const LOOKS = [
  { name: 'light', media: { colorScheme: 'light' } },
  { name: 'contrast', media: { colorScheme: 'dark', forcedColors: 'active' } },
  { name: 'narrow', media: { colorScheme: 'dark', forcedColors: 'none' }, width: SIDE_BAR.narrow },
  { name: 'dark', media: { colorScheme: 'dark', forcedColors: 'none' } },
];

const providers = await startProviders();
const editor = await launchEditor({ env: { TURNOUT_API_KEY: KEY } });
const page = await editor.openWindow();
const sideBar = page.locator('.part.sidebar');

async function ask(model: string, userAgent = 'claude-cli/2', key = KEY) {
  const response = await fetch('http://127.0.0.1:8876/v1/chat/completions', {
    method: 'POST',
    headers: { authorization: `Bearer ${key}`, 'content-type': 'application/json', 'user-agent': userAgent },
    body: JSON.stringify({ model, messages: [{ role: 'user', content: 'Hello' }] }),
  });
  await response.text();
}

async function resizeSideBar(wanted: number) {
  const { x, width } = await sideBar.boundingBox();
  await page.mouse.move(x + width + 1, 400);
  await page.mouse.down();
  await page.mouse.move(x + wanted + 1, 400, { steps: 4 });
  await page.mouse.up();
}

async function captureSideBar(path: string, height: number) {
  await page.mouse.move(900, 400);
  await delay(SETTLE_MS);
  const { x, y, width } = await sideBar.boundingBox();
  await page.screenshot({ path, clip: { x: 0, y, width: x + width, height } });
}

async function captureInEveryLook(state: string) {
  if (!process.argv.includes('--all')) return;
  await page.locator('.part.statusbar').focus();
  for (const { name, media, width = SIDE_BAR.usual } of LOOKS) {
    await page.emulateMedia(media);
    await resizeSideBar(width);
    await captureSideBar(`test-results/screenshots/${state}-${name}.png`, 660);
  }
  await page.screenshot({ path: `test-results/screenshots/${state}-window.png` });
}

async function captureActivity() {
  await runCommand(page, 'Turnout: Show Activity');
  const activity = activityPage(page);
  await activity.getByRole('combobox').selectOption('quarter');
  await activity
    .getByRole('button', { name: /rescued/ })
    .first()
    .click();
  await page.setViewportSize({ width: 1280, height: 900 });
  await page.mouse.move(900, 10);
  await delay(SETTLE_MS);
  await activityFrame(page).screenshot({ path: 'media/screenshots/activity.png' });
  await page.setViewportSize({ width: 1200, height: 760 });
}

try {
  const tree = await openTree(page);
  await tree.getByRole('button', { name: 'Add Provider' }).waitFor();
  await resizeSideBar(SIDE_BAR.usual);
  await captureInEveryLook('first-run');

  editor.writeConfig(providers.config);
  await tree.getByText('offline', { exact: true }).waitFor();
  await captureInEveryLook('untried');
  for (const assistant of ['claude-code', 'codex']) {
    const env = { HOME: editor.root, TURNOUT_API_KEY: KEY };
    execFileSync(process.execPath, ['dist/cli.js', 'connect', assistant, '--yes'], {
      env,
      cwd: process.cwd(),
    });
  }
  // Spread over a few minutes, so that the charts have several steps.
  for (let round = 0; round < 24; round++) {
    await ask('auto');
    if (round % 2 === 0) await ask(round % 8 === 0 ? 'review' : 'fast', 'codex_cli_rs/1');
    await delay(process.argv.includes('--quick') ? 0 : 7000);
  }
  await captureInEveryLook('healthy');

  await ask('biuld', 'curl/8');
  providers.faults.set('acme', FAULTS.overloaded);
  await ask('auto');
  await ask('fast', 'codex_cli_rs/1');
  await captureInEveryLook('fallback');
  await captureSideBar('media/screenshots/tree.png', 600);
  await statusItem(page).hover();
  await delay(SETTLE_MS);
  await page.screenshot({
    path: 'media/screenshots/status-bar.png',
    clip: { x: 0, y: 520, width: 760, height: 240 },
  });
  await captureActivity();

  providers.faults.set('work', FAULTS.wrongKey).set('cloud', FAULTS.rateLimit);
  await ask('auto');
  await captureInEveryLook('needs-a-key');

  providers.faults.set('spare', FAULTS.overloaded).set('local', FAULTS.overloaded);
  await ask('auto');
  await captureInEveryLook('all-down');
} finally {
  await editor.close();
  providers.close();
}
