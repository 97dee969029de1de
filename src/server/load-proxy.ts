import { SqliteThread } from '../store/sqlite/sqlite-thread';
import type * as ProxyModule from './start-proxy';

/** For a program that is about to serve: SQLite's thread starts while the rest is still being loaded. */
export function loadProxy(): Promise<typeof ProxyModule> {
  SqliteThread.get();
  return import('./start-proxy');
}
