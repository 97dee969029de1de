// `turnout run`, with a script in the assistant's place. The real ones are in test/assistants.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ASSISTANTS } from '../../src/assistants/registry.ts';
import { batchCommandLine } from '../../src/cli/run-program.ts';
import { currentClaim } from '../../src/server/owner/claims.ts';
import { endBackgroundProxy } from '../support/background.ts';
import { CLI, cliEnv, runCli } from '../support/cli.ts';
import { CLIENT_KEY, startChain, temporaryHome, writeConfig } from '../support/harness.ts';

const REPORT = 'console.log(JSON.stringify({ args: process.argv.slice(2), env: process.env }));';

function install(home, program, script) {
  const bin = join(home.dir, 'programs');
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, program), `#!${process.execPath}\n${script}`, { mode: 0o755 });
  return { PATH: bin };
}

async function runningHome() {
  return (await startChain({ work: [] })).proxy;
}

describe.skipIf(process.platform === 'win32')('run', () => {
  test('starts the proxy, passes the arguments on and exits as the assistant did', async () => {
    const home = temporaryHome();
    onTestFinished(() => endBackgroundProxy(home));
    writeConfig(home, { server: { port: 0 } });
    const path = install(home, 'claude', `${REPORT} process.exit(7)`);

    const words = ['--help', 'two words', '--', '$HOME'];
    const result = await runCli(home, ['run', 'claude-code', '--', ...words], {
      ...path,
      ELECTRON_RUN_AS_NODE: '1',
    });

    expect(result).toMatchObject({ code: 7, stderr: expect.stringContaining('simulated') });
    const { args, env } = JSON.parse(result.stdout);
    expect(args.slice(2)).toEqual(words);
    expect(env.ANTHROPIC_BASE_URL).toBe(currentClaim(home).url);
    expect(env).not.toHaveProperty('ELECTRON_RUN_AS_NODE');
    expect(existsSync(args[1]), "the session's settings file").toBe(false);
    expect(existsSync(join(home.dir, '.claude'))).toBe(false);
  });

  test("gives a workspace's address, and keeps a company's proxy out of the way", async () => {
    const { home, url, admin } = await runningHome();
    await admin('POST', '/workspaces', { name: 'shop' });
    const variables = {
      ...install(home, 'aider', REPORT),
      HTTP_PROXY: 'http://127.0.0.1:1',
      NO_PROXY: 'a.test',
    };

    const { stdout } = await runCli(home, ['run', 'aider', '--workspace', 'shop'], variables);

    expect(JSON.parse(stdout).env).toMatchObject({
      OPENAI_API_BASE: `${url}/w/shop/v1`,
      OPENAI_API_KEY: CLIENT_KEY,
      no_proxy: 'a.test,127.0.0.1',
    });
  });

  test('passes a signal on', async () => {
    const { home } = await runningHome();
    const path = install(home, 'codex', "console.log('ready'); setInterval(() => {}, 1000)");
    const child = spawn(process.execPath, [CLI, 'run', 'codex'], { env: cliEnv(home, path) });
    await once(child.stdout, 'data');

    child.kill('SIGTERM');

    expect(await once(child, 'close')).toEqual([143, null]);
  });

  test.each([
    [['codex'], 1, 'no `codex` on the PATH'],
    [['zed'], 1, 'turnout connect zed'],
    [['claud'], 1, 'There is no assistant'],
    [['codex', '--workspace', 'nowhere'], 1, 'nowhere'],
    [['codex', 'exec'], 2, 'go after `--`'],
  ])('%j is refused with the fix', async (args, code, words) => {
    const { home } = await runningHome();
    expect(await runCli(home, ['run', ...args])).toMatchObject({
      code,
      stderr: expect.stringContaining(words),
    });
  });
});

test.each(ASSISTANTS)("$id's key is not on its command line", ({ launch }) => {
  const endpoint = { origin: 'http://127.0.0.1:1', key: CLIENT_KEY };
  const files = [];
  const writeFile = (name, text) => {
    files.push(text);
    return name;
  };

  const { args, env } = launch({ endpoint, args: [], env: { HOME: temporaryHome().dir }, writeFile });

  expect(args.join(' ')).not.toContain(CLIENT_KEY);
  expect(JSON.stringify([files, env])).toContain(CLIENT_KEY);
});

test("a batch file's arguments stay text", () => {
  expect(batchCommandLine('C:\\my npm\\codex.cmd', ['a&b', 'say "hi"'])).toBe(
    'C:\\my^ npm\\codex.cmd ^^^"a^^^&b^^^" ^^^"say^^^ \\^^^"hi\\^^^"^^^"',
  );
});
