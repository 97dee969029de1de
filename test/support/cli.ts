// Runs the built command, which `npm test` builds first, with nothing of the developer's environment.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import type { Home } from '../../src/config/home.ts';
import { clientsOf, SECRETS_ENV } from './harness.ts';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

export function cliEnv(home: Home, extra = {}) {
  return { HOME: home.dir, USERPROFILE: home.dir, TURNOUT_HOME: home.dir, ...SECRETS_ENV, ...extra };
}

export function runCli(home: Home, args: string[], env = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [CLI, ...args], { env: cliEnv(home, env) }, (error, stdout, stderr) => {
      resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr });
    });
  });
}

/** Resolves once it listens, and rejects with its output if it exits first. */
export async function startServe(home: Home, args = ['--port', '0'], env = {}) {
  const child = spawn(process.execPath, [CLI, 'serve', ...args], { env: cliEnv(home, env) });
  const output = { stdout: '', stderr: '' };
  const exited = once(child, 'close').then(([code]) => code as number | null);
  const stop = (signal: NodeJS.Signals) => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(async () => void (await stop('SIGKILL')));
  child.stderr.on('data', (data) => {
    output.stderr += data;
  });
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (data) => {
      output.stdout += data;
      const found = /^listening on (\S+)\n/m.exec(output.stdout)?.[1];
      if (found) resolve(found);
    });
    void exited.then((code) => reject(new Error(`serve exited with ${code}: ${output.stderr}`)));
  });
  return { ...clientsOf(url), child, output, exited, stop };
}
