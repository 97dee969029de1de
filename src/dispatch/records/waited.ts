import type { RequestRecord } from './request-log';

/** How long the client waited to see anything: failed attempts count, and so does an answer that was held whole. */
export function waitedMs(record: RequestRecord, isHeldWhole: boolean): number | undefined {
  const { stream, attempts, first_token_ms, duration_ms } = record;
  if (!stream || isHeldWhole || first_token_ms === undefined) return duration_ms;
  const winner = attempts.find(({ outcome }) => outcome === 'success');
  return (winner?.start_ms ?? 0) + first_token_ms;
}
