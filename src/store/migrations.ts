// The schema, in SQL that both SQLite and PostgreSQL take. A released migration never changes: add another.

/** A copy of a map in memory. `scope` is empty for rows that all processes share, and a null value is a removal. */
function mapTable(name: string): string[] {
  return [
    `CREATE TABLE ${name} (
      scope TEXT NOT NULL,
      key TEXT NOT NULL,
      value TEXT,
      updated_at DOUBLE PRECISION NOT NULL,
      PRIMARY KEY (scope, key)
    )`,
    `CREATE INDEX ${name}_by_age ON ${name} (scope, updated_at)`,
  ];
}

function spendTable(name: string): string {
  return `CREATE TABLE ${name} (
    day TEXT NOT NULL,
    agent TEXT NOT NULL,
    model TEXT NOT NULL,
    requests DOUBLE PRECISION NOT NULL,
    unpriced_requests DOUBLE PRECISION NOT NULL,
    input_tokens DOUBLE PRECISION NOT NULL,
    output_tokens DOUBLE PRECISION NOT NULL,
    cached_tokens DOUBLE PRECISION NOT NULL,
    cost_usd DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (day, agent, model)
  )`;
}

const FIRST: string[] = [
  `CREATE TABLE workspaces (
    name TEXT PRIMARY KEY,
    version INTEGER NOT NULL,
    active_agent TEXT,
    agents TEXT NOT NULL,
    updated_at DOUBLE PRECISION NOT NULL,
    lock_id TEXT,
    lock_operation TEXT,
    locked_by TEXT,
    lock_acquired_at DOUBLE PRECISION,
    lock_expires_at DOUBLE PRECISION
  )`,
  `CREATE TABLE workspace_versions (
    workspace TEXT NOT NULL,
    version INTEGER NOT NULL,
    operation TEXT NOT NULL,
    author TEXT NOT NULL,
    created_at DOUBLE PRECISION NOT NULL,
    size INTEGER NOT NULL,
    active_agent TEXT,
    agents TEXT NOT NULL,
    PRIMARY KEY (workspace, version)
  )`,
  `INSERT INTO workspaces (name, version, agents, updated_at) VALUES ('default', 1, '{}', now_ms())`,
  `INSERT INTO workspace_versions (workspace, version, operation, author, created_at, size, agents)
    VALUES ('default', 1, 'create', 'turnout', now_ms(), 2, '{}')`,
  ...mapTable('target_statistics'),
  ...mapTable('breakers'),
  ...mapTable('key_holds'),
  ...mapTable('issued_seals'),
  ...mapTable('kept_calls'),
  ...mapTable('requests'),
  ...mapTable('usage_minutes'),
  ...mapTable('model_lists'),
  spendTable('spend'),
];

const SECOND: string[] = [...mapTable('repairs'), ...mapTable('sightings'), spendTable('spend_slots')];

const MIGRATIONS: string[][] = [FIRST, SECOND];

export const SCHEMA_VERSION = MIGRATIONS.length;

export function statementsAfter(version: number): string[] {
  return MIGRATIONS.slice(version).flat();
}

export function describeNewerStore(place: string, version: number): string {
  return (
    `${place} was written by a newer Turnout (format ${version}; this one reads ${SCHEMA_VERSION}). ` +
    'It is left untouched and nothing is saved. Update Turnout.'
  );
}
