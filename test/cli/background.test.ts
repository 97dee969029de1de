// `turnout start` and `stop`, as real processes.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { writeLauncher } from '../../src/background/launcher.ts';
import { untilIdle } from '../../src/background/until-idle.ts';
import { HOUR } from '../../src/base/clock.ts';
import { locateHome } from '../../src/config/home.ts';
import { currentClaim, isRunning } from '../../src/server/owner/claims.ts';
import { startProvider } from '../editor/support/scripted-provider.ts';
import { commandLineAndEnvironment, endBackgroundProxy } from '../support/background.ts';
import { runCli, startServe } from '../support/cli.ts';
import { clientsOf, startTestProxy, temporaryHome, writeConfig } from '../support/harness.ts';

const KEY = 'sk-work-0123456789abcdef';

async function setUp() {
  const provider = await startProvider('work');
  provider.key = KEY;
  const home = temporaryHome();
  onTestFinished(() => {
    endBackgroundProxy(home);
    provider.close();
  });
  writeConfig(home, {
    server: { port: 0 },
    providers: { work: { base_url: provider.baseUrl, api_key: '${env:WORK_KEY}' } },
    agents: { build: { models: ['work/large'] } },
  });
  return { home, start: (...args) => runCli(home, ['start', ...args], { WORK_KEY: KEY }) };
}

const urlIn = ({ stdout }) => /^listening on (\S+)$/m.exec(stdout)[1];

test('start returns once the proxy serves, and stop once it has saved and gone', async () => {
  const { home, start } = await setUp();

  const proxy = clientsOf(urlIn(await start()));
  expect((await proxy.chat()).text).toContain('Hello from work');
  const { pid } = currentClaim(home);
  expect(await runCli(home, ['stop'])).toMatchObject({ code: 0, stdout: 'Turnout has stopped.\n' });

  expect(isRunning(pid)).toBe(false);
  expect((await clientsOf(urlIn(await start())).stats()).models['work/large'].requests).toBe(1);
});

test.runIf(process.platform === 'linux')('a key is in no file, command line or environment', async () => {
  const { home, start } = await setUp();
  await clientsOf(urlIn(await start())).chat();

  expect(commandLineAndEnvironment(currentClaim(home).pid)).not.toContain(KEY);
  await runCli(home, ['stop']);
  for (const name of readdirSync(home.dir))
    expect(readFileSync(join(home.dir, name), 'latin1')).not.toContain(KEY);
});

test('starts at the same moment all succeed, with one proxy', async () => {
  const { start } = await setUp();

  const results = await Promise.all([start(), start(), start()]);

  expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(new Set(results.map(urlIn)).size).toBe(1);
  expect((await start('--demo')).stdout).toMatch(
    /already running in the background.*\nYour options were not/,
  );
});

test('start says where a broken config is wrong', async () => {
  const { home, start } = await setUp();
  writeConfig(home, '{ "agents": ');

  expect(await start()).toMatchObject({ code: 1, stderr: expect.stringContaining('config.jsonc:1:') });
  expect(await runCli(home, ['stop'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('not running'),
  });
});

test('stop ends `turnout serve` too', async () => {
  const { home } = await setUp();
  const serve = await startServe(home);

  await runCli(home, ['stop']);

  expect(await serve.exited).toBe(0);
});

test("stop leaves a window's proxy alone, and the admin token alone stops nothing", async () => {
  const window = await startTestProxy({}, { runsIn: 'window' });
  const gateway = await startTestProxy({}, { runsIn: 'terminal' });

  expect(await runCli(window.home, ['stop'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('editor window'),
  });
  expect((await gateway.admin('POST', '/admin/stop', {})).status).toBe(409);
});

test.skipIf(process.platform === 'win32')('the launcher runs the command for its own home', async () => {
  const home = locateHome({ TURNOUT_HOME: join(temporaryHome().dir, `it's "my" $HOME`) });

  const { stdout } = await promisify(execFile)(writeLauncher(home), ['key'], { env: {} });

  expect(stdout).toBe(readFileSync(join(home.dir, 'api-key'), 'utf8'));
});

test('it ends a day after the last request, and never during one', async () => {
  let now = 0;
  const traffic = { requestsSeen: 0, isQuiet: () => now < 20 * HOUR || now >= 50 * HOUR };
  const clock = {
    now: () => now,
    after(ms, action) {
      now += ms;
      if (now === 20 * HOUR || now === 60 * HOUR) traffic.requestsSeen++;
      const immediate = setImmediate(action);
      return () => clearImmediate(immediate);
    },
  };

  await untilIdle(traffic, clock, new AbortController().signal);

  expect(now / HOUR).toBe(84);
});
