// A row's figures in words. An unknown one is left out. No DOM here.
import { formatCount, formatLatency, formatTimeOfDay, formatUsd } from '../../src/admin-client/words/format';
import { breakerWords } from '../../src/admin-client/words/target-words';
import type { Quota } from '../../src/server/admin/state-types';
import { cooldownLeft, type TreeNode } from './tree-node';

/** `short` is for a narrow view. */
export function quotaFact({ unit, remaining, limit }: Quota): { short: string; long: string } {
  const format = unit === 'usd' ? formatUsd : formatCount;
  const amount = limit ? `${format(remaining)} of ${format(limit)}` : format(remaining);
  return {
    short: `${limit ? formatShare(remaining / limit) : amount} left`,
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
  const { target, spent, quota } = node;
  const { retry_at, median_latency_ms, context_window } = target ?? {};
  const parts = [
    node.label,
    node.isActive && 'active',
    node.badge?.word,
    target && breakerWords(target),
    retry_at && cooldownLeft(node, now) && `retry at ${formatTimeOfDay(retry_at)}`,
    median_latency_ms !== undefined && `median ${formatLatency(median_latency_ms)}`,
    spent && `${spent} today`,
    quota && quotaFact(quota).long,
    context_window && `window of ${formatCount(context_window)} tokens`,
    node.note,
    node.problem,
  ];
  return parts.filter((part) => typeof part === 'string');
}
