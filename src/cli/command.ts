import { type AdminClient, connectToOwner } from '../admin-client/admin-client';
import type { Log } from '../base/log';
import { UserError } from '../base/user-error';
import type { Home } from '../config/home';

export interface Option {
  /** What to call its value in the help. Absent for a switch. */
  value?: string;
  help: string;
}

export interface Invocation {
  home: Home;
  env: NodeJS.ProcessEnv;
  /** As many as the command names, less any that it marks `[OPTIONAL]`. */
  operands: string[];
  /** What came after `--`, for a command that passes it on. */
  passedOn: string[];
  /** The value of an option, when it was given. */
  text(option: string): string | undefined;
  isSet(option: string): boolean;
}

export interface Command {
  name: string;
  operands?: string[];
  /** What to call the arguments after `--` in the help, when it hands them to another program. */
  passesOn?: string;
  options: Record<string, Option>;
  help: string;
  /** Gives the exit code; nothing means 0. A `UserError` is printed without a stack, and exits with 1. */
  run(invocation: Invocation): Promise<number | undefined>;
}

export const WORKSPACE_OPTION: Record<string, Option> = {
  workspace: { value: 'NAME', help: 'Act on this workspace instead of "default"' },
};

export const CONFIG_OPTION: Record<string, Option> = {
  config: { value: 'FILE', help: "Read this file instead of the home's config.jsonc" },
};

/** Names and errors come from providers and config files, and must not steer the terminal. */
function withoutControls(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, ' ');
}

export function print(text: string): void {
  process.stdout.write(`${withoutControls(text)}\n`);
}

export function printError(text: string): void {
  process.stderr.write(`${withoutControls(text)}\n`);
}

/** The log of a command that runs no proxy. */
export const printWarning: Log = (_level, message) => printError(`warning: ${message}`);

export async function requireProxy({ home, env }: Invocation): Promise<AdminClient> {
  const proxy = await connectToOwner(home, env);
  if (proxy) return proxy;
  const fix = 'Start it with `turnout serve` or `turnout start`, or open VS Code with the extension.';
  throw new UserError('not_running', `Turnout is not running for ${home.dir}. ${fix}`);
}
