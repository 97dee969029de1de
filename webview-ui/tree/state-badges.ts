import type {
  AgentState,
  BreakerStateName,
  ProviderState,
  TargetState,
} from '../../src/server/admin/state-types';
import type { Badge } from '../badge';

const HEALTHY: Badge = { icon: 'pass', word: 'healthy', tone: 'good' };
const UNAVAILABLE: Badge = { icon: 'circle-slash', word: 'unavailable', tone: 'muted' };

const BREAKER_BADGES: Record<BreakerStateName, Badge> = {
  closed: { icon: 'pass', word: 'closed', tone: 'good' },
  half_open: { icon: 'pulse', word: 'half open', tone: 'warning' },
  open: { icon: 'error', word: 'open', tone: 'error' },
  force_open: { icon: 'debug-pause', word: 'held open', tone: 'warning' },
};

export const AGENT_BADGES: Record<AgentState['condition'], Badge> = {
  ok: HEALTHY,
  fallback: { icon: 'warning', word: 'on fallback', tone: 'warning' },
  down: { icon: 'error', word: 'all down', tone: 'error' },
};

export const PROVIDER_BADGES: Record<ProviderState['condition'], Badge> = {
  ok: HEALTHY,
  degraded: { icon: 'warning', word: 'degraded', tone: 'warning' },
  down: { icon: 'error', word: 'down', tone: 'error' },
  unavailable: UNAVAILABLE,
};

/** Out for a reason other than its breaker, such as a missing key. */
export function isUnavailable({ available, state }: TargetState): boolean {
  return !available && state === 'closed';
}

export function targetBadge(target: TargetState): Badge {
  return isUnavailable(target) ? UNAVAILABLE : BREAKER_BADGES[target.state];
}
