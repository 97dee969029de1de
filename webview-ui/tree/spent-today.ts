import { formatSpent } from '../../src/admin-client/words/format';
import type { PeriodTotals, Total } from '../../src/server/admin/totals/totals-types';

function sumOf(one: Total, other: Total | undefined): Total {
  if (!other) return one;
  return {
    requests: one.requests + other.requests,
    unpriced_requests: one.unpriced_requests + other.unpriced_requests,
    input_tokens: one.input_tokens + other.input_tokens,
    output_tokens: one.output_tokens + other.output_tokens,
    cost_usd: one.cost_usd + other.cost_usd,
  };
}

/** A row has no room for fractions of a cent, and no use for a zero. */
function brief(total: Total | undefined): string | undefined {
  if (!total?.cost_usd) return undefined;
  return total.cost_usd < 0.01 ? '<$0.01' : formatSpent(total);
}

/** Today's cost in words, by agent, provider and model. */
export class SpentToday {
  readonly total?: Total;
  private readonly agents = new Map<string, Total>();
  private readonly providers = new Map<string, Total>();
  private readonly models = new Map<string, Total>();

  constructor(today?: PeriodTotals) {
    this.total = today?.total;
    for (const agent of today?.agents ?? []) this.agents.set(agent.name, agent);
    for (const model of today?.models ?? []) {
      const provider = model.name.slice(0, model.name.indexOf('/'));
      this.models.set(model.name, model);
      this.providers.set(provider, sumOf(model, this.providers.get(provider)));
    }
  }

  byAgent(name: string): string | undefined {
    return brief(this.agents.get(name));
  }

  byProvider(name: string): string | undefined {
    return brief(this.providers.get(name));
  }

  byModel(name: string): string | undefined {
    return brief(this.models.get(name));
  }
}
