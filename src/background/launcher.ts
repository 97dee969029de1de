// The `turnout` command at a path that stays the same when the editor, the extension or Node is updated.
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { bundlePath } from '../base/installation';
import { quoteForSh } from '../base/shell';
import type { Home } from '../config/home';

export function launcherDir(home: Home): string {
  return join(home.dir, 'bin');
}

/** An editor's update can remove the runtime before a window has written the new one's path. */
function shScript(home: Home): string {
  return [
    '#!/bin/sh',
    `[ -n "$TURNOUT_HOME" ] || export TURNOUT_HOME=${quoteForSh(home.dir)}`,
    `runtime=${quoteForSh(process.execPath)}`,
    '[ -x "$runtime" ] || runtime=node',
    `ELECTRON_RUN_AS_NODE=1 exec "$runtime" ${quoteForSh(bundlePath('cli.js'))} "$@"`,
    '',
  ].join('\n');
}

/** cmd.exe reads the file in the console's code page, so folders that Windows has a variable for go by that. */
function cmdPath(path: string): string {
  const { USERPROFILE: profile } = process.env;
  const isInProfile = profile !== undefined && path.toLowerCase().startsWith(`${profile.toLowerCase()}\\`);
  const escaped = (isInProfile ? path.slice(profile.length) : path).replaceAll('%', '%%');
  return isInProfile ? `%USERPROFILE%${escaped}` : escaped;
}

function cmdScript(home: Home): string {
  return [
    '@echo off',
    'setlocal',
    `if not defined TURNOUT_HOME set "TURNOUT_HOME=${cmdPath(home.dir)}"`,
    `set "runtime=${cmdPath(process.execPath)}"`,
    'if not exist "%runtime%" set "runtime=node"',
    'set ELECTRON_RUN_AS_NODE=1',
    `"%runtime%" "${cmdPath(bundlePath('cli.js'))}" %*`,
    '',
  ].join('\r\n');
}

/** Windows gets both, since Git Bash runs only the first. */
function scripts(home: Home): [path: string, text: string][] {
  const path = join(launcherDir(home), 'turnout');
  const forCmd: [string, string][] = process.platform === 'win32' ? [[`${path}.cmd`, cmdScript(home)]] : [];
  return [[path, shScript(home)], ...forCmd];
}

/** Points the launcher at this copy of Turnout. Returns its path, to which cmd.exe and PowerShell add `.cmd`. */
export function writeLauncher(home: Home): string {
  mkdirSync(launcherDir(home), { recursive: true, mode: 0o700 });
  for (const [path, text] of scripts(home)) {
    const isCurrent = existsSync(path) && readFileSync(path, 'utf8') === text;
    if (!isCurrent) writeFileAtomic.sync(path, text, { mode: 0o700, fsync: false });
  }
  return join(launcherDir(home), 'turnout');
}

/** Leaves one that another copy of Turnout has written since. */
export function removeLauncher(home: Home): void {
  const path = join(launcherDir(home), 'turnout');
  if (!existsSync(path) || !readFileSync(path, 'utf8').includes(quoteForSh(bundlePath('cli.js')))) return;
  for (const [script] of scripts(home)) rmSync(script, { force: true });
}
