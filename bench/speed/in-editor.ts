// The extension in a real editor: its size, its start, and what the `turn` load does to the extension host.
// It is a program of its own because it uses the tests' untyped support.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { name, version } from '../../package.json';
import { launchEditor } from '../../test/editor/support/launch-editor';
import { checkAnswer } from './support/check-answer';
import { connections, encode, type Reply, repeat, send } from './support/client';
import { freePort, startUpstream } from './support/program';
import { against, printTable } from './support/report';
import { CLIENT_HEADERS, chainConfig, newHome, SECRETS, writeConfig } from './support/turnout';
import { WORKLOADS } from './support/workloads';

/** The editor's own work at its start must be over before the load begins. */
const SETTLE_MS = 15_000;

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
    const observe = async (): Promise<{ longestDelayMs: number; activateMs: number; readyMs: number }> =>
      JSON.parse((await send({ url: `http://127.0.0.1:${observerPort}` }, '/')).text);
    const turnout = { url: `http://127.0.0.1:${port}`, headers: CLIENT_HEADERS };
    const { path, count, body, answer } = WORKLOADS.turn;
    const bytes = encode({ model: 'build', ...body });
    const replies: Reply[] = [];
    await observe();
    await repeat(count, 8, async () => replies.push(await send(turnout, path, bytes)));
    const { longestDelayMs, activateMs, readyMs } = await observe();
    for (const reply of replies) checkAnswer(reply, answer);
    printTable(
      ['`.vsix`', '`activate`', 'From `activate` to listening', "Longest delay of the host's event loop"],
      [
        [
          against(statSync(`${name}-${version}.vsix`).size / 1e6, 3, ' MB', 1),
          against(activateMs, 50, ' ms'),
          against(readyMs, 500, ' ms'),
          against(longestDelayMs, 20, ' ms'),
        ],
      ],
    );
  } finally {
    await running.close();
    await upstream.stop();
  }
}

await measure();
connections.destroy();
