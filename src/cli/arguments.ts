import { parseArgs } from 'node:util';
import { suggestNearest } from '../base/nearest';
import { UserError } from '../base/user-error';
import { locateHome } from '../config/home';
import { columns } from './columns';
import type { Command, Invocation } from './command';

function signature({ name, operands = [], passesOn }: Command): string {
  return [name, ...operands, ...(passesOn ? [`[-- ${passesOn}]`] : [])].join(' ');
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
  const hint = command?.passesOn ? ' Arguments for the assistant go after `--`.' : '';
  return new UserError(
    'usage',
    `${cause}${hint} See \`turnout ${command ? `${command.name} ` : ''}--help\`.`,
  );
}

export function splitArguments({ passesOn }: Command, args: string[]): { own: string[]; passedOn: string[] } {
  const end = passesOn ? args.indexOf('--') : -1;
  return end === -1
    ? { own: args, passedOn: [] }
    : { own: args.slice(0, end), passedOn: args.slice(end + 1) };
}

export function readInvocation(command: Command, words: string[], env: NodeJS.ProcessEnv): Invocation {
  const { own: args, passedOn } = splitArguments(command, words);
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
    passedOn,
    text: (option) => values[option]?.toString(),
    isSet: (option) => values[option] === true,
  };
}
