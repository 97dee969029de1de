import { parseArgs } from 'node:util';
import { suggestNearest } from '../base/nearest';
import { UserError } from '../base/user-error';
import { locateHome } from '../config/home';
import { columns } from './columns';
import type { Command, Invocation } from './command';

function signature({ name, operands = [] }: Command): string {
  return [name, ...operands].join(' ');
}

export function generalHelp(commands: Command[]): string {
  const rows = columns(commands.map((command) => [signature(command), command.help]));
  const footer = 'Run `turnout COMMAND --help` for its options. TURNOUT_HOME moves the home from ~/.turnout.';
  return ['Usage: turnout COMMAND', '', ...rows, '', footer].join('\n');
}

export function commandHelp(command: Command): string {
  const options = Object.entries(command.options).map(([name, { value = '', help }]) => [
    `--${name} ${value}`,
    help,
  ]);
  return [`Usage: turnout ${signature(command)}`, '', command.help, '', ...columns(options)]
    .join('\n')
    .trimEnd();
}

export function usageError(cause: string, command?: Command): UserError {
  return new UserError('usage', `${cause} See \`turnout ${command ? `${command.name} ` : ''}--help\`.`);
}

export function readInvocation(command: Command, args: string[], env: NodeJS.ProcessEnv): Invocation {
  const known = new Map(Object.entries(command.options));
  const types = [...known].map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' }]);
  // Not strict, so that the messages can be ours.
  const { values, positionals } = parseArgs({ args, options: Object.fromEntries(types), strict: false });
  for (const [name, given] of Object.entries(values)) {
    const option = known.get(name);
    const names = [...known.keys()].map((other) => `--${other}`);
    if (!option)
      throw usageError(`There is no option --${name}.${suggestNearest(`--${name}`, names)}`, command);
    if (!option.value && given !== true) throw usageError(`--${name} takes no value.`, command);
    if (option.value && (typeof given !== 'string' || given === '' || given.startsWith('--'))) {
      throw usageError(`--${name} needs a value: --${name} ${option.value}.`, command);
    }
  }
  const { operands = [] } = command;
  const missing = operands[positionals.length];
  if (missing && !missing.startsWith('[')) throw usageError(`${missing} is missing.`, command);
  if (positionals.length > operands.length)
    throw usageError(`"${positionals[operands.length]}" is one word too many.`, command);
  return {
    home: locateHome(env),
    env,
    operands: positionals,
    text: (option) => values[option]?.toString(),
    isSet: (option) => values[option] === true,
  };
}
