import { asNumber, asObject, type JsonObject } from '../base/json/value';

const TICKS_PER_DOLLAR = 1e10;

/** In USD, from an answer's `usage`: as OpenRouter, Perplexity and xAI write it. */
export function reportedCost(usage: JsonObject): number | undefined {
  const ticks = asNumber(usage.cost_in_usd_ticks);
  const stated = asNumber(usage.cost) ?? asNumber(asObject(usage.cost)?.total_cost);
  const charged = stated ?? (ticks === undefined ? undefined : ticks / TICKS_PER_DOLLAR);
  if (charged === undefined) return undefined;
  // With the user's own key at the model's maker, a gateway's charge is only its fee.
  const upstream =
    usage.is_byok === true ? asNumber(asObject(usage.cost_details)?.upstream_inference_cost) : 0;
  const cost = charged + (upstream ?? 0);
  return Number.isFinite(cost) && cost >= 0 ? cost : undefined;
}
