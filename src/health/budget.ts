import type { Provider } from '../providers/provider';
import type { Hold } from './key-holds';
import type { Spend } from './spend';

function spentUntil(until: number, key: string, budget: number): Hold {
  const day = new Date(until).toISOString().slice(0, 10);
  const reason = `The budget of $${budget} is spent. Raise "${key}", or wait until ${day} 00:00 UTC`;
  return { until, cause: { kind: 'quota', reason } };
}

export function hasBudget({ config }: Provider): boolean {
  return config.daily_budget_usd !== undefined || config.monthly_budget_usd !== undefined;
}

/** Set while the provider has spent what the config allows it. Not even a last resort gets past this. */
export function spentBudget(provider: Provider, spend: Spend, now: number): Hold | undefined {
  if (!hasBudget(provider)) return undefined;
  const { name, config } = provider;
  const { daily_budget_usd: daily, monthly_budget_usd: monthly } = config;
  const date = new Date(now);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
  if (monthly !== undefined && spend.thisMonth(name, now) >= monthly) {
    return spentUntil(Date.UTC(year, month + 1), 'monthly_budget_usd', monthly);
  }
  if (daily !== undefined && spend.today(name, now) >= daily) {
    return spentUntil(Date.UTC(year, month, date.getUTCDate() + 1), 'daily_budget_usd', daily);
  }
  return undefined;
}
