// The built command, with everything on: the client key, an agent with a fallback, breakers, the log and the store.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Endpoint } from './client';
import { freePort, Program } from './program';

export const SECRETS = { TURNOUT_API_KEY: 'bench-client-key', TURNOUT_ADMIN_TOKEN: 'bench-admin-token' };
export const CLIENT_HEADERS = { authorization: `Bearer ${SECRETS.TURNOUT_API_KEY}` };

export interface Turnout extends Endpoint {
  program: Program;
  admin: Endpoint;
  home: string;
}

export interface TurnoutOptions {
  home?: string;
  nodeFlags?: string[];
}

/** The providers `first` and `second`, and the agent `build`, which tries them in that order. */
export function chainConfig(firstUrl: string, secondUrl = firstUrl): { providers: object; agents: object } {
  const provider = (url: string): object => ({ base_url: `${url}/v1`, api_key: 'sk-bench', models: ['m'] });
  return {
    providers: { first: provider(firstUrl), second: provider(secondUrl) },
    agents: { build: { models: ['first/m', 'second/m'] } },
  };
}

/** It lies in the run's own temporary home, and goes with that. */
export function newHome(): string {
  return mkdtempSync(join(homedir(), 'turnout-'));
}

export function writeConfig(home: string, config: object): void {
  writeFileSync(join(home, 'config.jsonc'), JSON.stringify(config));
}

export async function startTurnout(config: object, options: TurnoutOptions = {}): Promise<Turnout> {
  const { home = newHome(), nodeFlags = [] } = options;
  writeConfig(home, config);
  const port = await freePort();
  const args = [...nodeFlags, resolve('dist/cli.js'), 'serve', '--port', `${port}`];
  const program = await new Program(port, args, { ...SECRETS, TURNOUT_HOME: home }).listening();
  const { url } = program;
  const admin = { url, headers: { authorization: `Bearer ${SECRETS.TURNOUT_ADMIN_TOKEN}` } };
  return { url, headers: CLIENT_HEADERS, program, admin, home };
}
