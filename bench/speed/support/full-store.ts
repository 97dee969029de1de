// Fills a home's store with rows of a realistic size, up to the bound of each table that grows with use.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import initSqlJs, { type Database } from 'sql.js';
import { digest } from '../../../src/base/digest';
import { MAX_RECORDS } from '../../../src/dispatch/records/request-log';
import { MINUTES_KEPT } from '../../../src/dispatch/records/usage-history';
import { dayOf, MAX_SPEND_ROWS } from '../../../src/health/spend';
import { MAX_TRACKED_TARGETS } from '../../../src/health/statistics';
import { MAX_ISSUED_SIGNATURES, MAX_KEPT_CALLS } from '../../../src/protocols/signature-ledger';
import { encode, send } from './client';
import { startTurnout } from './turnout';
import { WORKLOADS } from './workloads';

const DAY_MS = 86_400_000;
const SIGNATURE = 'x'.repeat(4000);
const VERSIONS = 200;
/** With `VERSIONS`, it makes the 4 MB that all histories may hold. */
const AGENTS = JSON.stringify({ old: { models: ['first/m'], description: 'x'.repeat(20_000) } });

function fillTables(database: Database, share: number): void {
  const now = Date.now();
  const times = (bound: number): number[] => Array.from({ length: bound * share }, (_, index) => index);
  const fill = (
    table: string,
    bound: number,
    value: object,
    keyOf = (index: number) => digest(`${index}`),
  ): void => {
    for (const index of times(bound)) {
      const row = [keyOf(index), JSON.stringify(value), now - index - 1000];
      database.run(`INSERT OR REPLACE INTO ${table} VALUES ('', ?, ?, ?)`, row);
    }
  };
  const sampleOf = (table: string): object =>
    JSON.parse(String(database.exec(`SELECT value FROM ${table}`)[0]?.values[0]?.[0]));
  const samples = Array(100).fill({ ms: 1234, streamed: true, at: now });
  fill('requests', MAX_RECORDS, sampleOf('requests'));
  fill('usage_minutes', MINUTES_KEPT, sampleOf('usage_minutes'), (index) => `${now - index * 60_000}`);
  fill('target_statistics', MAX_TRACKED_TARGETS, { ...sampleOf('target_statistics'), samples });
  fill('issued_seals', MAX_ISSUED_SIGNATURES, {
    format: 'anthropic-thinking',
    issuer: 'first/m 0123456789ab',
  });
  fill('kept_calls', MAX_KEPT_CALLS, {
    callSignature: { format: 'gemini', value: SIGNATURE },
    reasoning: [],
  });
  for (const index of times(MAX_SPEND_ROWS)) {
    const row = [dayOf(now - (index % 400) * DAY_MS), `agent${index}`];
    database.run("INSERT INTO spend VALUES (?, ?, 'first/m', 9, 0, 9000, 900, 0, 0.5)", row);
  }
  for (const index of times(VERSIONS)) {
    const row = [index + 2, now, AGENTS.length, AGENTS];
    database.run("INSERT INTO workspace_versions VALUES ('default', ?, 'PUT', 'bench', ?, ?, NULL, ?)", row);
  }
  database.run('UPDATE workspaces SET version = ?', [VERSIONS * share + 1]);
}

/** `share` is from 0 to 1. Turnout itself makes the store and its first rows. Gives the file's size in MB. */
export async function fillStore(home: string, config: object, share: number): Promise<number> {
  const turnout = await startTurnout(config, { home });
  await send(turnout, WORKLOADS.small.path, encode({ model: 'build', ...WORKLOADS.small.body }));
  await turnout.program.stop('SIGTERM');
  const path = join(home, 'state.sqlite');
  const database = new (await initSqlJs()).Database(readFileSync(path));
  database.run('BEGIN');
  fillTables(database, share);
  database.run('COMMIT');
  const bytes = database.export();
  writeFileSync(path, bytes);
  database.close();
  return bytes.length / 2 ** 20;
}
