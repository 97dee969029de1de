// How the tree responds under load, and what its updates cost. Linux only: CPU time is read from /proc.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { launchBrowser, launchEditor } from '../../test/editor/support/launch-editor';
import { openTree } from '../../test/editor/support/workbench';
import { startWorkload } from './workload';

const PHASE_MS = 20_000;
const KEY_INTERVAL_MS = 150;
const TICKS_PER_SECOND = 100;

function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

/** Runs `phase`, and gives the share of one core that each process used meanwhile. */
async function measure(workload, pids: Record<string, number>, phase: () => Promise<unknown>) {
  const before = Object.values(pids).map(cpuSeconds);
  const [startedAt, answered] = [performance.now(), workload.counts.answered];
  const result = await phase();
  const seconds = (performance.now() - startedAt) / 1000;
  const shares = Object.entries(pids).map(([name, pid], index) => [
    `${name} CPU %`,
    Math.round((100 * (cpuSeconds(pid) - before[index])) / seconds),
  ]);
  const rate = Math.round((workload.counts.answered - answered) / seconds);
  return { 'answers/s': rate, ...Object.fromEntries(shares), ...(result as object) };
}

/** From the moment that the browser got each key until the frame that shows its effect has been drawn. */
async function pressKeys(page, tree) {
  const element = tree.getByRole('tree');
  await element.evaluate((target) => {
    window.keyTimes = [];
    target.addEventListener('keydown', ({ timeStamp }) => {
      requestAnimationFrame(() => setTimeout(() => window.keyTimes.push(performance.now() - timeStamp)));
    });
  });
  for (const end = performance.now() + PHASE_MS; performance.now() < end; await delay(KEY_INTERVAL_MS)) {
    await page.keyboard.press('ArrowDown');
  }
  const times: number[] = await element.evaluate(() => window.keyTimes.sort((one, other) => one - other));
  const at = (share: number) => Math.round(times[Math.floor(share * (times.length - 1))]);
  return { keys: times.length, 'median ms': at(0.5), 'p95 ms': at(0.95), 'worst ms': at(1) };
}

async function openInBrowser(workload) {
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
  page.setDefaultTimeout(90_000);
  await page.goto(workload.newLink(), { waitUntil: 'commit' });
  return { page, tree: page, pids: {}, close: () => browser.close() };
}

/** The window follows `turnout serve`, so the extension host's time is not mixed with the proxy's. */
async function openInEditor(home: string) {
  const editor = await launchEditor({ env: { TURNOUT_HOME: home } });
  const page = await editor.openWindow();
  const tree = await openTree(page);
  await tree.getByRole('tree').waitFor();
  const host = Number(/host with pid (\d+)/.exec(editor.readLogs('remoteexthost.log'))?.[1]);
  return { page, tree, pids: { 'extension host': host }, close: editor.close };
}

const home = mkdtempSync(join(tmpdir(), 'turnout-bench-'));
const workload = await startWorkload(home);
try {
  const proxy = { proxy: workload.pid };
  console.log('No page:', await measure(workload, proxy, () => delay(PHASE_MS)));

  const view = await (process.argv.includes('--editor') ? openInEditor(home) : openInBrowser(workload));
  try {
    await view.tree.locator('[role="treeitem"]').first().waitFor();
    // Every agent and every provider is opened.
    for (const kind of ['provider', 'agent']) {
      await view.tree.locator(`.row.${kind}`).first().click();
      await view.page.keyboard.press('*');
    }
    await view.tree.locator('.row.target').first().click();
    // The editor's own start-up work ends first.
    await delay(PHASE_MS / 2);
    const phase = () => pressKeys(view.page, view.tree);
    console.log('Tree open:', await measure(workload, { ...proxy, ...view.pids }, phase));
    console.log(`Rows: ${await view.tree.locator('.row').count()}. Load average: ${loadavg()[0]}.`);
  } finally {
    await view.close();
  }
} finally {
  await workload.stop();
  rmSync(home, { recursive: true, force: true });
}
