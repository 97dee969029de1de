import { randomBytes } from 'node:crypto';
import {
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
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

export const CLIENT_KEY_FILE = 'api-key';
/** The editor stores a home's keys under the id in this file. */
export const HOME_ID_FILE = 'home-id';
const ADMIN_TOKEN_FILE = 'admin-token';
const EMPTY_FILE_TRIES = 20;
const EMPTY_FILE_WAIT_MS = 10;

/** A service file, an editor's settings and quotes all leave these as they are. */
const USER_FOLDER = /^(~|\$HOME|\$\{HOME\}|%USERPROFILE%)(?=$|[/\\])/i;

function homeFolder({ TURNOUT_HOME: given }: NodeJS.ProcessEnv): string {
  if (!given?.trim()) return join(homedir(), '.turnout');
  const unquoted = given.trim().replace(/^"(.*)"$/, '$1');
  const meant = resolve(unquoted.replace(USER_FOLDER, homedir));
  // The first release took the text as it stood, and may have kept its files there.
  return meant !== resolve(given) && !existsSync(meant) && existsSync(given) ? resolve(given) : meant;
}

export function locateHome(env: NodeJS.ProcessEnv): Home {
  const dir = homeFolder(env);
  const usual = join(dir, 'config.jsonc');
  const configPath = [usual, join(dir, 'config.json')].find((path) => existsSync(path)) ?? usual;
  return { dir, configPath, storePath: join(dir, 'state.sqlite') };
}

/** Without hard links, as on exFAT and some mounts, a reader can find the file empty for a moment. */
function publish(draft: string, path: string): void {
  try {
    linkSync(draft, path);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw error;
    closeSync(openSync(path, 'wx', 0o600));
    renameSync(draft, path);
  }
}

/** Creates a private file that no reader can see half written. False when it already exists. */
export function createOnce(path: string, content: string): boolean {
  const draft = `${path}.${randomBytes(6).toString('hex')}.tmp`;
  try {
    writeFileSync(draft, content, { mode: 0o600, flush: true });
    publish(draft, path);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Reads a file of `createOnce`, and waits a little for one that another process has only just named. */
export function readCreated(path: string): string {
  for (let tries = 0; ; tries++) {
    const content = readFileSync(path, 'utf8');
    if (content !== '' || tries === EMPTY_FILE_TRIES) return content;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EMPTY_FILE_WAIT_MS);
  }
}

export function ensureHome(home: Home): void {
  mkdirSync(home.dir, { recursive: true, mode: 0o700 });
}

function readOrCreate(home: Home, path: string, prefix: string): string {
  try {
    return readCreated(path);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  ensureHome(home);
  createOnce(path, `${prefix}-${randomBytes(24).toString('hex')}\n`);
  return readCreated(path);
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
    clientKey: env.TURNOUT_API_KEY?.trim() || loadSecret(home, CLIENT_KEY_FILE, 'turnout'),
    adminToken: env.TURNOUT_ADMIN_TOKEN?.trim() || loadSecret(home, ADMIN_TOKEN_FILE, 'turnout-admin'),
  };
}

/** Writes back those that came from a file, unless another process has made a new one. */
export function restoreSecrets(home: Home, env: NodeJS.ProcessEnv, { clientKey, adminToken }: Secrets): void {
  ensureHome(home);
  if (!env.TURNOUT_API_KEY?.trim()) createOnce(join(home.dir, CLIENT_KEY_FILE), `${clientKey}\n`);
  if (!env.TURNOUT_ADMIN_TOKEN?.trim()) createOnce(join(home.dir, ADMIN_TOKEN_FILE), `${adminToken}\n`);
}
