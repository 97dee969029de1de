import { BoundedMap } from '../../base/bounded-map';
import { type Cancel, type Clock, HOUR } from '../../base/clock';
import {
  dayOf,
  MAX_SPEND_ROWS,
  SPEND_AMOUNTS,
  type Spend,
  type SpendRow,
  spendKey,
  sumSpend,
} from '../../health/spend';
import type { Query } from '../../store/database';
import type { Changes, Mirror } from '../../store/mirrors/mirror';

const DAY = 24 * HOUR;
const COLUMNS = ['day', 'agent', 'model', ...SPEND_AMOUNTS] as const;

interface SpendTable {
  name: string;
  keptDays: number;
}

const SPEND_DAYS: SpendTable = { name: 'spend', keptDays: 400 };
/** Enough to reach the start of any month. */
export const SPEND_SLOTS: SpendTable = { name: 'spend_slots', keptDays: 33 };

function addIncrement(table: string): string {
  return `INSERT INTO ${table} (${COLUMNS.join(', ')})
    VALUES (${COLUMNS.map((_, index) => `$${index + 1}`).join(', ')})
    ON CONFLICT (day, agent, model) DO UPDATE SET
    ${SPEND_AMOUNTS.map((amount) => `${amount} = ${table}.${amount} + excluded.${amount}`).join(', ')}`;
}

function dropOldest(table: string): string {
  return `DELETE FROM ${table} WHERE day < $1
    OR day < (SELECT day FROM ${table} ORDER BY day DESC LIMIT 1 OFFSET ${MAX_SPEND_ROWS})`;
}

/** Saves increments and never totals, so that any number of processes can add to the same row. */
export class SpendMirror implements Mirror {
  private readonly owed = new BoundedMap<string, SpendRow>(MAX_SPEND_ROWS);
  private pulledAt?: number;

  constructor(
    private readonly spend: Pick<Spend, 'added' | 'set'>,
    private readonly clock: Clock,
    private readonly table = SPEND_DAYS,
  ) {}

  watch(onChange: () => void): Cancel {
    return this.spend.added.on(({ key, increment }) => {
      this.owe(increment, key);
      onChange();
    });
  }

  async pull(query: Query): Promise<void> {
    const now = this.clock.now();
    // Another process may still be saving what it spent before midnight.
    const since = this.pulledAt === undefined ? '' : dayOf(this.pulledAt - DAY);
    const rows = await query<SpendRow>(
      `SELECT ${COLUMNS.join(', ')} FROM ${this.table.name} WHERE day >= $1 ORDER BY day DESC LIMIT ${MAX_SPEND_ROWS}`,
      [since],
    );
    for (const row of rows.toReversed()) this.spend.set(sumSpend(row, this.owed.get(spendKey(row))));
    this.pulledAt = now;
  }

  takeChanges(): Changes | undefined {
    if (this.owed.size === 0) return undefined;
    // One order for all processes, so that two transactions never wait for each other's rows.
    const increments = [...this.owed.keys()].sort().flatMap((key) => this.owed.get(key) ?? []);
    this.owed.clear();
    return {
      write: async (query) => {
        for (const increment of increments)
          await query(
            addIncrement(this.table.name),
            COLUMNS.map((column) => increment[column]),
          );
        await query(dropOldest(this.table.name), [dayOf(this.clock.now() - this.table.keptDays * DAY)]);
      },
      putBack: () => {
        for (const increment of increments) this.owe(increment);
      },
    };
  }

  private owe(increment: SpendRow, key = spendKey(increment)): void {
    this.owed.set(key, sumSpend(increment, this.owed.get(key)));
  }
}
