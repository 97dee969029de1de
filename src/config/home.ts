import { randomBytes } from 'node:crypto';
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { codeOf, messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';

export interface Home {
  dir: string;
  configPath: string;
  storePath: string;
}

export interface Secrets {
  clientKey: string;
  adminToken: string;
}

export function locateHome(env: NodeJS.ProcessEnv): Home {
  const dir = resolve(env.TURNOUT_HOME || join(homedir(), '.turnout'));
  return { dir, configPath: join(dir, 'config.jsonc'), storePath: join(dir, 'state.sqlite') };
}

/** Creates a private file that no reader can see half written. False when it already exists. */
export function createOnce(path: string, content: string): boolean {
  const draft = `${path}.${randomBytes(6).toString('hex')}.tmp`;
  try {
    writeFileSync(draft, content, { mode: 0o600, flush: true });
    linkSync(draft, path);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

export function ensureHome(home: Home): void {
  mkdirSync(home.dir, { recursive: true, mode: 0o700 });
}

function readOrCreate(home: Home, path: string, prefix: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  ensureHome(home);
  createOnce(path, `${prefix}-${randomBytes(24).toString('hex')}\n`);
  return readFileSync(path, 'utf8');
}

function loadSecret(home: Home, file: string, prefix: string): string {
  const path = join(home.dir, file);
  let secret: string;
  try {
    secret = readOrCreate(home, path, prefix).trim();
  } catch (error) {
    const fix = 'Make the folder writable, or set TURNOUT_HOME to one that is.';
    throw new UserError('home_unusable', `Can't read or create ${path}: ${messageOf(error)}. ${fix}`);
  }
  if (secret === '') throw new UserError('home_unusable', `${path} is empty. Delete it to get a new one.`);
  return secret;
}

export function loadSecrets(home: Home, env: NodeJS.ProcessEnv): Secrets {
  return {
    clientKey: env.TURNOUT_API_KEY?.trim() || loadSecret(home, 'api-key', 'turnout'),
    adminToken: env.TURNOUT_ADMIN_TOKEN?.trim() || loadSecret(home, 'admin-token', 'turnout-admin'),
  };
}
