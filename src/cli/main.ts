#!/usr/bin/env node
import { suggestNearest } from '../base/nearest';
import { codeOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { VERSION } from '../base/version';
import { commandHelp, generalHelp, readInvocation, usageError } from './arguments';
import { type Command, print, printError } from './command';
import { check } from './commands/check';
import { connect } from './commands/connect';
import { disconnect } from './commands/disconnect';
import { explain } from './commands/explain';
import { key } from './commands/key';
import { serve } from './commands/serve';
import { status } from './commands/status';
import { test } from './commands/test';
import { ui } from './commands/ui';
import { use } from './commands/use';

const COMMANDS: Command[] = [serve, check, status, ui, use, explain, test, key, connect, disconnect];
const HELP_FLAGS = ['--help', '-h'];

async function run([name = 'help', ...args]: string[]): Promise<number | undefined> {
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (command && !args.some((arg) => HELP_FLAGS.includes(arg))) {
    return command.run(readInvocation(command, args, process.env));
  }
  if (command) print(commandHelp(command));
  else if (name === 'help' || HELP_FLAGS.includes(name)) print(generalHelp(COMMANDS));
  else if (name === '--version' || name === '-v') print(VERSION);
  else
    throw usageError(
      `There is no command "${name}".${suggestNearest(
        name,
        COMMANDS.map((one) => one.name),
      )}`,
    );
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
