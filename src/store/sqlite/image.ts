// A sql.js database in memory: loading it, checking it and running statements on it.
import type { Database as SqlJsDatabase, SqlJsStatic } from 'sql.js';
import type { SqlValue } from '../database';
import { SCHEMA_VERSION, statementsAfter } from '../migrations';

export class Image {
  private readonly database: SqlJsDatabase;

  constructor(sqlJs: SqlJsStatic, bytes?: Uint8Array) {
    this.database = new sqlJs.Database(bytes);
  }

  run<Row>(sql: string, values: SqlValue[] = [], now = 0): Row[] {
    // SQLite binds `?1` by its position, where it would search all the names for each `$1`.
    const numbered = sql.replaceAll('now_ms()', String(now)).replace(/\$(?=\d)/g, '?');
    const statement = this.database.prepare(numbered, values);
    try {
      const rows: Row[] = [];
      while (statement.step()) rows.push(statement.getAsObject() as Row);
      return rows;
    } finally {
      statement.free();
    }
  }

  /** Throws when the bytes are no database. */
  get version(): number {
    return this.run<{ user_version: number }>('PRAGMA user_version')[0]?.user_version ?? 0;
  }

  get isIntact(): boolean {
    return this.run<{ integrity_check: string }>('PRAGMA integrity_check(1)')[0]?.integrity_check === 'ok';
  }

  get tables(): string {
    const rows = this.run<{ name: string }>(
      "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name",
    );
    return rows.map(({ name }) => name).join();
  }

  migrate(now: number): this {
    for (const sql of statementsAfter(this.version)) this.run(sql, [], now);
    this.run(`PRAGMA user_version = ${SCHEMA_VERSION}`);
    return this;
  }

  export(): Uint8Array {
    return this.database.export();
  }

  close(): void {
    this.database.close();
  }
}
