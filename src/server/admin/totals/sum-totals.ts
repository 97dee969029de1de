import { dayOf, type SpendRow } from '../../../health/spend';
import { slotName } from './spend-slots';
import type { PeriodTotals, Total } from './totals-types';

const AMOUNTS = ['requests', 'unpriced_requests', 'input_tokens', 'output_tokens', 'cost_usd'] as const;
/** Taking away leaves crumbs of rounding, far below the price of one token. */
const COST_DIGITS = 10;

function emptyTotal(): Total {
  return { requests: 0, unpriced_requests: 0, input_tokens: 0, output_tokens: 0, cost_usd: 0 };
}

function rounded(total: Total): Total {
  return { ...total, cost_usd: Math.max(0, Number(total.cost_usd.toFixed(COST_DIGITS))) };
}

function totalFor(totals: Map<string, Total>, name: string): Total {
  const total = totals.get(name) ?? emptyTotal();
  totals.set(name, total);
  return total;
}

function dearestFirst(totals: Map<string, Total>): PeriodTotals['agents'] {
  return [...totals]
    .map(([name, total]) => ({ name, ...rounded(total) }))
    .filter(({ requests, cost_usd }) => requests > 0 || cost_usd > 0)
    .sort((one, other) => other.cost_usd - one.cost_usd || other.requests - one.requests);
}

/** The UTC days from that of `start`, less the slots of that day that came before it. */
export function sumSince(start: number, days: Iterable<SpendRow>, slots: Iterable<SpendRow>): PeriodTotals {
  const total = emptyTotal();
  const agents = new Map<string, Total>();
  const models = new Map<string, Total>();
  const count = (row: SpendRow, sign: 1 | -1): void => {
    for (const sum of [total, totalFor(agents, row.agent), totalFor(models, row.model)]) {
      for (const amount of AMOUNTS) sum[amount] += sign * row[amount];
    }
  };

  const firstDay = dayOf(start);
  const firstSlot = slotName(start);
  for (const row of days) if (row.day >= firstDay) count(row, 1);
  for (const row of slots) if (row.day >= firstDay && row.day < firstSlot) count(row, -1);
  return { total: rounded(total), agents: dearestFirst(agents), models: dearestFirst(models) };
}
