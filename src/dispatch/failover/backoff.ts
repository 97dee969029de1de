import { SECOND } from '../../base/clock';
import type { ModelRequest } from '../request';

export const MAX_BACKOFF_MS = 10 * SECOND;
/** A failure that took longer is too dear to repeat while another target could answer. */
export const SLOW_FAILURE_MS = 5 * SECOND;

/** The wait before a retry, after this many earlier ones. `draw` is from 0 up to 1. */
export function backoffMs({ agentSet }: ModelRequest, retries: number, draw: number): number {
  const doubled = agentSet.config.governance.retry_base_ms * 2 ** retries;
  return Math.min(doubled * (0.75 + draw / 2), MAX_BACKOFF_MS);
}
