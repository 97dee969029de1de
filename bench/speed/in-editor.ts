// The extension in a real editor: its size, its start, and what the `turn` load does to the extension host.
// It is a program of its own because it uses the tests' untyped support.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { name, version } from '../../package.json';
import { launchEditor } from '../../test/editor/support/launch-editor';
import { checkAnswer } from './support/check-answer';
import { connections, type Endpoint, encode, type Reply, repeat, send } from './support/client';
import { freePort, startUpstream } from './support/program';
import { against, median, printTable } from './support/report';
import { CLIENT_HEADERS, chainConfig, newHome, SECRETS, writeConfig } from './support/turnout';
import { WORKLOADS } from './support/workloads';

/** The editor's own work at its start must be over before the load begins. */
const SETTLE_MS = 15_000;
const RESTARTS = 7;
const PAUSE_MS = 2000;

interface Observed {
  activateMs: number;
  readyMs: number;
  /** When the proxy's thread was last started. */
  startedAt: number;
  longestDelayMs: number;
  /** Without the time for which the host's thread waited for a core. */
  longestOwnDelayMs: number;
}

/** A second extension, which shares the host with Turnout and tells over HTTP what it sees there. */
function packageObserver(): string {
  const folder = join(newHome(), 'observer');
  const manifest = {
    name: 'observer',
    publisher: 'bench',
    version: '1.0.0',
    engines: { vscode: '^1.104.0' },
  };
  mkdirSync(folder);
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ ...manifest, main: 'main.js', activationEvents: ['*'] }),
  );
  writeFileSync(join(folder, 'main.js'), readFileSync('bench/speed/programs/observer.cjs'));
  const flags = [
    '--no-dependencies',
    '--allow-missing-repository',
    '--allow-star-activation',
    '--skip-license',
  ];
  const vsix = join(folder, 'observer.vsix');
  execFileSync(resolve('node_modules/.bin/vsce'), ['package', ...flags, '-o', vsix], {
    cwd: folder,
    stdio: 'ignore',
  });
  return vsix;
}

async function timeRestarts(turnout: Endpoint, restart: () => Promise<Observed>): Promise<number> {
  const { path, body, answer } = WORKLOADS.small;
  const times: number[] = [];
  while (times.length < RESTARTS) {
    await delay(PAUSE_MS);
    const { startedAt } = await restart();
    connections.destroy();
    checkAnswer(await send(turnout, path, encode({ model: 'build', ...body })), answer);
    times.push(Date.now() - startedAt);
  }
  return median(times);
}

async function measure(): Promise<void> {
  const upstream = await startUpstream();
  const [home, port, observerPort] = [newHome(), await freePort(), await freePort()];
  writeConfig(home, { ...chainConfig(upstream.url), server: { port } });
  const env = { ...SECRETS, TURNOUT_HOME: home, OBSERVER_PORT: `${observerPort}` };
  const running = await launchEditor({ env, extensions: [packageObserver()] });
  try {
    const page = await running.openWindow();
    await page.locator('.statusbar-item', { hasText: 'Turnout: build' }).waitFor();
    await delay(SETTLE_MS);
    const observe = async (path = '/'): Promise<Observed> =>
      JSON.parse((await send({ url: `http://127.0.0.1:${observerPort}` }, path)).text);
    const turnout = { url: `http://127.0.0.1:${port}`, headers: CLIENT_HEADERS };
    const { path, count, body, answer } = WORKLOADS.turn;
    const bytes = encode({ model: 'build', ...body });
    const replies: Reply[] = [];
    await observe();
    await repeat(count, 8, async () => replies.push(await send(turnout, path, bytes)));
    const { longestDelayMs, longestOwnDelayMs, activateMs, readyMs } = await observe();
    for (const reply of replies) checkAnswer(reply, answer);
    const startMs = await timeRestarts(turnout, () => observe('/restart'));
    printTable(
      ['In the editor', 'Measured'],
      [
        ['`.vsix`', against(statSync(`${name}-${version}.vsix`).size / 1e6, 3, ' MB', 1)],
        ['`activate`', against(activateMs, 50, ' ms')],
        ["From the proxy's start to its first answer", against(startMs, 500, ' ms')],
        ['From `activate` to ready, while the editor itself starts', `${readyMs.toFixed(0)} ms`],
        ["Longest delay of the host's event loop", against(longestOwnDelayMs, 20, ' ms')],
        ['The same, with its waits for a free core', `${longestDelayMs.toFixed(0)} ms`],
      ],
    );
  } finally {
    await running.close();
    await upstream.stop();
  }
}

await measure();
connections.destroy();
