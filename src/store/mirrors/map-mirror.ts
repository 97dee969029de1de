import { BoundedMap } from '../../base/bounded-map';
import { type Cancel, HOUR, SECOND } from '../../base/clock';
import type { Query } from '../database';
import type { Changes, Mirror } from './mirror';

export interface MirroredMap<Value> {
  table: string;
  /** The most rows kept. The oldest go first. */
  capacity: number;
  /** Names the process whose rows these are. Absent for rows that all processes share. */
  scope?: string;
  /** A change with no key has all of `keys` compared with what was saved. */
  watch(onChange: (key?: string) => void): Cancel;
  keys?(): Iterable<string>;
  get(key: string): Value | undefined;
  set(key: string, value: Value | undefined): void;
}

interface MapRow {
  key: string;
  value: string | null;
  now: number;
}

const ROWS_PER_STATEMENT = 100;
// Containers come back under new names, and leave their old rows behind.
const GONE_PROCESS_MS = 7 * 24 * HOUR;
// A row is stamped a moment before its transaction commits, so each pull looks a little way back.
const PULL_OVERLAP_MS = 3 * SECOND;
// Rows of one statement get stamps this far apart, which keeps their order.
const STAMP_STEP_MS = 0.001;

/** Mirrors a map whose values are JSON. */
export class MapMirror<Value> implements Mirror {
  private readonly map: MirroredMap<Value>;
  private readonly owed: BoundedMap<string, true>;
  /** The text in the table, for a map that can't say which key changed. */
  private readonly saved = new Map<string, string>();
  private mustCompare = false;
  private pulledUpTo?: number;

  constructor(map: MirroredMap<Value>) {
    this.map = map;
    this.owed = new BoundedMap(map.capacity);
  }

  watch(onChange: () => void): Cancel {
    return this.map.watch((key) => {
      if (key === undefined) this.mustCompare = true;
      else this.owed.set(key, true);
      onChange();
    });
  }

  async pull(query: Query): Promise<void> {
    const { table, scope, capacity } = this.map;
    if (scope !== undefined && this.pulledUpTo !== undefined) return;
    const rows = await query<MapRow>(
      `SELECT key, value, now_ms() AS now FROM ${table} WHERE scope = $1 AND updated_at > $2
        ORDER BY updated_at DESC LIMIT ${capacity}`,
      [scope ?? '', (this.pulledUpTo ?? 0) - PULL_OVERLAP_MS],
    );
    this.compare();
    for (const { key, value } of rows.toReversed()) {
      if (this.owed.has(key) || this.textOf(key) === value) continue;
      this.map.set(key, value === null ? undefined : JSON.parse(value));
      if (this.map.keys) this.noteSaved(key, this.textOf(key));
    }
    // Going by the newest row would have an idle process read the last few seconds of work for ever.
    this.pulledUpTo = rows[0]?.now ?? this.pulledUpTo ?? 0;
  }

  takeChanges(): Changes | undefined {
    this.compare();
    if (this.owed.size === 0) return undefined;
    const rows = [...this.owed.keys()].map((key): [string, string | null] => [key, this.textOf(key)]);
    this.owed.clear();
    for (const [key, text] of rows) this.noteSaved(key, text);
    return {
      write: (query) => this.write(query, rows),
      putBack: () => {
        for (const key of [...rows.map(([key]) => key), ...this.owed.keys()]) this.owed.set(key, true);
      },
    };
  }

  private textOf(key: string): string | null {
    return JSON.stringify(this.map.get(key)) ?? null;
  }

  private noteSaved(key: string, text: string | null): void {
    if (text === null) this.saved.delete(key);
    else if (this.map.keys) this.saved.set(key, text);
  }

  private compare(): void {
    if (!this.mustCompare) return;
    this.mustCompare = false;
    for (const key of new Set([...this.saved.keys(), ...(this.map.keys?.() ?? [])])) {
      if (this.textOf(key) !== (this.saved.get(key) ?? null)) this.owed.set(key, true);
    }
  }

  private async write(query: Query, rows: [string, string | null][]): Promise<void> {
    const { table, scope = '', capacity } = this.map;
    for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
      const batch = rows.slice(start, start + ROWS_PER_STATEMENT);
      const tuples = batch.map(
        (_, at) => `($1, $${2 * at + 2}, $${2 * at + 3}, now_ms() + ${(start + at) * STAMP_STEP_MS})`,
      );
      await query(
        `INSERT INTO ${table} (scope, key, value, updated_at) VALUES ${tuples.join(', ')}
          ON CONFLICT (scope, key) DO UPDATE SET value = excluded.value, updated_at = excluded.updated_at`,
        [scope, ...batch.flat()],
      );
    }
    await query(
      `DELETE FROM ${table} WHERE scope = $1 AND updated_at <= (
        SELECT updated_at FROM ${table} WHERE scope = $1 ORDER BY updated_at DESC LIMIT 1 OFFSET ${capacity})`,
      [scope],
    );
    if (scope === '') return;
    const ofOthers = `DELETE FROM ${table} WHERE scope <> $1 AND updated_at < now_ms() - ${GONE_PROCESS_MS}`;
    await query(ofOthers, [scope]);
  }
}
