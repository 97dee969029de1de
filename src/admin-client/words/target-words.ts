import type { BreakerStateName, Need, TargetState } from '../../server/admin/state-types';
import { type Badge, failure, good, unknown, warning } from './badge';
import { formatMoment } from './format';

const NEED_BADGES: Record<Need, Badge> = {
  key: { icon: 'key', word: 'needs a key', tone: 'error' },
  login: { icon: 'key', word: 'needs a login', tone: 'error' },
  credit: failure('needs credit'),
  budget: failure('needs a larger budget'),
  model: failure('unknown model'),
  address: failure('needs its URL'),
  provider: failure('needs a provider'),
};

const LIMIT_WORDS: Partial<Record<Need, string>> = { budget: 'budget spent', credit: 'quota spent' };

const BREAKER_WORDS: Record<BreakerStateName, string | undefined> = {
  closed: undefined,
  half_open: 'breaker half open',
  open: 'breaker open',
  force_open: 'breaker held open',
};

export function targetName({ provider, model }: TargetState): string {
  return provider === '' ? model : `${provider}/${model}`;
}

/** The state has them in the order that they would be tried, which changes whenever one fails. */
export function asListed(targets: TargetState[]): TargetState[] {
  return targets.toSorted((one, other) => (one.position ?? 0) - (other.position ?? 0));
}

export function targetBadge(target: TargetState, now: number): Badge {
  const { available, need, retry_at } = target;
  const until = (): string => (retry_at ? ` until ${formatMoment(retry_at, now)}` : '');
  // An older proxy knows only its breakers.
  switch (target.condition ?? (available ? 'untried' : 'failing')) {
    case 'untried':
      return need === 'model' ? warning('not listed') : unknown('not tried');
    case 'ok':
      // It has answered another agent since this one's breaker opened.
      return retry_at ? warning(`skipped${until()}`) : good('ready');
    case 'failing':
      return failure('failing');
    case 'limited': {
      const word = (need && LIMIT_WORDS[need]) ?? 'rate limited';
      return { icon: 'clock', word: retry_at ? `${word}${until()}` : `${word} earlier`, tone: 'warning' };
    }
    case 'needs_you':
      return NEED_BADGES[need ?? 'key'];
    case 'paused':
      return { icon: 'debug-pause', word: 'paused', tone: 'warning' };
  }
}

/** Nothing while it is closed. */
export function breakerWords({ state }: TargetState): string | undefined {
  return BREAKER_WORDS[state];
}

/** The words for the most open of these breakers. */
export function worstBreakerWords(targets: TargetState[]): string | undefined {
  const worstFirst: BreakerStateName[] = ['open', 'force_open', 'half_open'];
  const worst = worstFirst.find((name) => targets.some(({ state }) => state === name));
  return worst && BREAKER_WORDS[worst];
}

/** What is wrong with it, and when that was seen. May quote a provider. */
export function datedReason({ reason, seen_at, condition }: TargetState, now: number): string | undefined {
  return reason && seen_at && condition !== 'ok' ? `${formatMoment(seen_at, now)}: ${reason}` : reason;
}
