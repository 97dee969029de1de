import { type Query, StoreError } from '../database';
import { describeNewerStore, SCHEMA_VERSION, statementsAfter } from '../migrations';

// Any number will do, as long as every version of Turnout uses the same.
const MIGRATION_LOCK = 8876;

/** Runs in a transaction, whose lock makes processes that start together migrate once. */
export async function migrate(query: Query, place: string): Promise<void> {
  await query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
  await query('CREATE TABLE IF NOT EXISTS schema_versions (version INTEGER PRIMARY KEY)');
  const [newest] = await query<{ version: number | null }>(
    'SELECT max(version) AS version FROM schema_versions',
  );
  const version = newest?.version ?? 0;
  if (version > SCHEMA_VERSION) throw new StoreError(describeNewerStore(place, version));
  if (version === SCHEMA_VERSION) return;
  for (const sql of statementsAfter(version)) await query(sql);
  await query('INSERT INTO schema_versions (version) VALUES ($1)', [SCHEMA_VERSION]);
}
