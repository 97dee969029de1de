import { fstatSync, openSync, truncateSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Log } from '../base/log';
import { messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { ensureHome, type Home } from '../config/home';

const MAX_LOG_BYTES = 1024 * 1024;
const STANDARD_ERROR = 2;

export function logPath(home: Home): string {
  return join(home.dir, 'background.log');
}

/** It becomes the background process's standard error, so that a crash is in it too. */
export function openLog(home: Home): number {
  try {
    ensureHome(home);
    return openSync(logPath(home), 'a', 0o600);
  } catch (error) {
    const fix = 'Make the folder writable, or set TURNOUT_HOME to one that is.';
    throw new UserError('home_unusable', `Can't write ${logPath(home)}: ${messageOf(error)}. ${fix}`);
  }
}

/** For the background process. A log that has grown too large starts afresh. */
export function logToFile(home: Home): Log {
  return (level, message) => {
    try {
      if (fstatSync(STANDARD_ERROR).size > MAX_LOG_BYTES) truncateSync(logPath(home));
      writeSync(STANDARD_ERROR, `${new Date().toISOString()} ${level}: ${message}\n`);
    } catch {
      // A full disk must not stop the proxy.
    }
  };
}
