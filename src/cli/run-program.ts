// Runs another program in this terminal, as the shell would.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, statSync } from 'node:fs';
import { constants as system } from 'node:os';
import { delimiter, join } from 'node:path';
import { isatty } from 'node:tty';

const CMD_SPECIALS = /[()[\]%!^"`<>&|;, *?]/g;
const EXIT_CODE_OF_SIGNALS = 128;
const STANDARD_STREAMS = [0, 1, 2];

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findProgram(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const endings = process.platform === 'win32' ? ['.exe', '.cmd', '.bat'] : [''];
  const folders = (env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  return folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))).find(isProgram);
}

/** cmd.exe reads an argument twice: on the command line, and when the batch file passes it on. */
export function batchCommandLine(path: string, args: string[]): string {
  const escaped = (text: string): string => text.replace(CMD_SPECIALS, '^$&');
  const quoted = (text: string): string => `"${text.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, '$&$&')}"`;
  return [escaped(path), ...args.map((arg) => escaped(escaped(quoted(arg))))].join(' ');
}

/** npm installs a command on Windows as a batch file, which only cmd.exe can run. */
function start(path: string, args: string[], env: NodeJS.ProcessEnv): ChildProcess {
  if (!/\.(cmd|bat)$/i.test(path)) return spawn(path, args, { env, stdio: 'inherit' });
  const flags = ['/d', '/s', '/c', `"${batchCommandLine(path, args)}"`];
  return spawn('cmd.exe', flags, { env, stdio: 'inherit', windowsVerbatimArguments: true });
}

/** Resolves with its exit code. */
export async function runProgram(path: string, args: string[], env: NodeJS.ProcessEnv): Promise<number> {
  const child = start(path, args, env);
  const passOn = (signal: NodeJS.Signals): void => {
    // A terminal sends Ctrl+C to both, and many assistants quit on a second one.
    const hasItAlready = signal === 'SIGINT' && STANDARD_STREAMS.some(isatty);
    if (!hasItAlready) child.kill(signal);
  };
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.on(signal, passOn);
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? EXIT_CODE_OF_SIGNALS + system.signals[signal];
  } finally {
    for (const signal of signals) process.off(signal, passOn);
  }
}
