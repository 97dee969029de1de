// A row's figures in words. No DOM here.

import { formatCount, formatLatency, formatTimeOfDay, formatUsd } from '../../src/admin-client/words/format';
import type { Quota } from '../../src/server/admin/state-types';
import { cooldownLeft, type TreeNode } from './tree-nodes';

/** `short` is for a narrow view. */
export interface Fact {
  short: string;
  long: string;
}

export function costFact(usd: number | undefined): Fact {
  if (usd === undefined) return { short: '$?', long: 'cost unknown' };
  return { short: usd > 0 && usd < 0.01 ? '<1¢' : formatUsd(usd), long: `${formatUsd(usd)} today` };
}

export function quotaFact(quota: Quota | undefined): Fact {
  if (!quota) return { short: '?', long: 'quota unknown' };
  const { unit, remaining, limit } = quota;
  const format = unit === 'usd' ? formatUsd : formatCount;
  const amount = limit ? `${format(remaining)} of ${format(limit)}` : format(remaining);
  return {
    short: limit ? formatShare(remaining / limit) : amount,
    long: unit === 'usd' ? `${amount} left` : `${amount} ${unit} left`,
  };
}

function formatShare(share: number): string {
  return share > 0 && share < 0.01 ? '<1%' : `${Math.floor(share * 100)}%`;
}

/**
 * Everything about a row, for its tooltip and for screen readers.
 * The cooldown is a time of day, or a screen reader would repeat the row every second.
 */
export function describeNode(node: TreeNode, now: number): string[] {
  const { target, spending } = node;
  const { retry_at, median_latency_ms, context_window } = target ?? {};
  const parts = [
    node.label,
    node.isActive && 'active',
    node.badge?.word,
    retry_at && cooldownLeft(node, now) && `retry at ${formatTimeOfDay(retry_at)}`,
    median_latency_ms !== undefined && `median ${formatLatency(median_latency_ms)}`,
    spending && costFact(spending.cost_today_usd).long,
    spending && quotaFact(spending.quota).long,
    context_window && `window of ${formatCount(context_window)} tokens`,
    node.problem,
  ];
  return parts.filter((part) => typeof part === 'string');
}
