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
const KEPT_DAYS = 400;
const COLUMNS = ['day', 'agent', 'model', ...SPEND_AMOUNTS] as const;

const ADD_INCREMENT = `INSERT INTO spend (${COLUMNS.join(', ')})
  VALUES (${COLUMNS.map((_, index) => `$${index + 1}`).join(', ')})
  ON CONFLICT (day, agent, model) DO UPDATE SET
  ${SPEND_AMOUNTS.map((amount) => `${amount} = spend.${amount} + excluded.${amount}`).join(', ')}`;

const DROP_OLDEST = `DELETE FROM spend WHERE day < $1
  OR day < (SELECT day FROM spend ORDER BY day DESC LIMIT 1 OFFSET ${MAX_SPEND_ROWS})`;

/** Saves increments and never totals, so that any number of processes can add to the same row. */
export class SpendMirror implements Mirror {
  private readonly spend: Spend;
  private readonly clock: Clock;
  private readonly owed = new BoundedMap<string, SpendRow>(MAX_SPEND_ROWS);
  private pulledAt?: number;

  constructor(spend: Spend, clock: Clock) {
    this.spend = spend;
    this.clock = clock;
  }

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
      `SELECT ${COLUMNS.join(', ')} FROM spend WHERE day >= $1 ORDER BY day DESC LIMIT ${MAX_SPEND_ROWS}`,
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
            ADD_INCREMENT,
            COLUMNS.map((column) => increment[column]),
          );
        await query(DROP_OLDEST, [dayOf(this.clock.now() - KEPT_DAYS * DAY)]);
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
