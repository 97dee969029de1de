import type { Clock } from '../base/clock';
import type { Database } from './database';
import { openSqlite } from './sqlite/open-sqlite';
import type { StoreFile } from './sqlite/store-file';

/** PostgreSQL when there is a URL, else the file. */
export async function openDatabase(
  url: string | undefined,
  file: StoreFile,
  clock: Clock,
): Promise<Database> {
  if (url === undefined) return openSqlite(file, clock);
  // Most users never need the driver, so they don't pay for loading it.
  const { PostgresDatabase } = await import('./postgres/postgres-database');
  return new PostgresDatabase(url);
}
