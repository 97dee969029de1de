#!/usr/bin/env node
import { BACKGROUND_ARGUMENT } from '../background/orders';
import { suggestNearest } from '../base/nearest';
import { codeOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { VERSION } from '../base/version';
import { commandHelp, generalHelp, readInvocation, splitArguments, usageError } from './arguments';
import { type Command, print, printError } from './command';

/** Each is loaded when it is named, so that `serve` does not wait for what only `connect` needs. */
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['serve', async () => (await import('./commands/serve')).serve],
  ['check', async () => (await import('./commands/check')).check],
  ['status', async () => (await import('./commands/status')).status],
  ['start', async () => (await import('./commands/start')).start],
  ['stop', async () => (await import('./commands/stop')).stop],
  ['run', async () => (await import('./commands/run')).run],
  ['doctor', async () => (await import('./commands/doctor')).doctor],
  ['ui', async () => (await import('./commands/ui')).ui],
  ['use', async () => (await import('./commands/use')).use],
  ['explain', async () => (await import('./commands/explain')).explain],
  ['repairs', async () => (await import('./commands/repairs')).repairs],
  ['test', async () => (await import('./commands/test')).test],
  ['models', async () => (await import('./commands/models')).models],
  ['key', async () => (await import('./commands/key')).key],
  ['connect', async () => (await import('./commands/connect')).connect],
  ['disconnect', async () => (await import('./commands/disconnect')).disconnect],
  ['hook', async () => (await import('./commands/hook')).hook],
]);
const HELP_FLAGS = ['--help', '-h'];

function loadAll(): Promise<Command[]> {
  return Promise.all([...COMMANDS.values()].map((load) => load()));
}

async function run([name = 'help', ...args]: string[]): Promise<number | undefined> {
  if (name === BACKGROUND_ARGUMENT)
    return (await import('../background/serve-in-background')).serveInBackground();
  const command = await COMMANDS.get(name)?.();
  if (command && !splitArguments(command, args).own.some((arg) => HELP_FLAGS.includes(arg))) {
    return command.run(readInvocation(command, args, process.env));
  }
  if (command) print(commandHelp(command));
  else if (name === 'help' || HELP_FLAGS.includes(name)) print(generalHelp(await loadAll()));
  else if (name === '--version' || name === '-v') print(VERSION);
  else throw usageError(`There is no command "${name}".${suggestNearest(name, [...COMMANDS.keys()])}`);
  return undefined;
}

function report(error: unknown): number {
  if (!(error instanceof UserError)) throw error;
  printError(error.message);
  return error.code === 'usage' ? 2 : 1;
}

// A reader that has gone, such as `head`, or a log on a full disk must not stop the proxy.
for (const output of [process.stdout, process.stderr]) {
  output.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ENOSPC') throw error;
  });
}

void run(process.argv.slice(2))
  .catch(report)
  .then((code) => {
    process.exitCode = code;
  });
