// What was last seen of a target, from its setup, its breaker, its attempts and its provider's list of models.
import { closest, distance } from 'fastest-levenshtein';
import type { Engine } from '../../../dispatch/engine';
import type { Cause } from '../../../health/breaker';
import { spentBudget } from '../../../health/budget';
import type { TargetHealth } from '../../../health/health';
import type { Sighting } from '../../../health/sightings';
import { modelsOf } from '../../../providers/provider';
import { isUsable, type Target, type UsableTarget } from '../../../providers/target';
import { mayOffer } from '../../../routing/selectors';
import type { Condition, Need } from '../state-types';

export interface Finding {
  condition: Condition;
  need?: Need;
  reason?: string;
  seenAt?: number;
}

/** A name this close to a listed one is a slip. One further off may be an alias that the list leaves out. */
const MAX_SLIP_LETTERS = 2;
/** Among names this short, a letter or two is the whole difference. */
const SHORTEST_MISSPELT_NAME = 5;

/** A cloud's sign-in and a key's command are mended outside Turnout, and not by setting a key. */
function withLogin(finding: Finding, { provider: { config } }: UsableTarget): Finding {
  const hasLogin = config.sign_in !== undefined || config.api_key_command !== undefined;
  return hasLogin && finding.need === 'key' ? { ...finding, need: 'login' } : finding;
}

function fromCause({ kind, reason, quietUntil }: Cause, seenAt?: number): Finding {
  switch (kind) {
    case 'manual':
      return { condition: 'paused', reason };
    case 'auth':
      return { condition: 'needs_you', need: 'key', reason, seenAt };
    case 'not_found':
      return { condition: 'needs_you', need: 'model', reason, seenAt };
    case 'quota': {
      const hasKnownEnd = quietUntil !== undefined;
      return { condition: hasKnownEnd ? 'limited' : 'needs_you', need: 'credit', reason, seenAt };
    }
    case 'rate_limit':
      return { condition: 'limited', reason, seenAt };
    default:
      return { condition: 'failing', reason, seenAt };
  }
}

/** Asking for the list of models is a call too, and often the first. */
function fromInquiry({ discovery }: Engine, target: UsableTarget, sighting?: Sighting): Finding | undefined {
  const setback = discovery.setbackOf(target.provider);
  if (!setback || (sighting && sighting.at >= setback.at)) return undefined;
  const { kind, reason, at: seenAt } = setback;
  if (kind === 'unreachable' && !sighting?.cause)
    return { condition: 'failing', need: 'address', reason, seenAt };
  // A key that has answered may only lack the right to list models.
  return kind === 'key' && !sighting ? { condition: 'needs_you', need: 'key', reason, seenAt } : undefined;
}

const listVerdicts = new WeakMap<Target, Finding>();

function fromList({ provider, model }: UsableTarget): Finding {
  if (!provider.listing?.size || mayOffer(provider, model)) return { condition: 'untried' };
  const nearest = closest(model, modelsOf(provider));
  const reason = `${provider.name} does not list "${model}".`;
  const isSlip = model.length >= SHORTEST_MISSPELT_NAME && distance(model, nearest) <= MAX_SLIP_LETTERS;
  if (!isSlip) return { condition: 'untried', need: 'model', reason };
  return { condition: 'needs_you', need: 'model', reason: `${reason} Did you mean "${nearest}"?` };
}

/** A new list makes new targets, so the search for the nearest name is done once for each. */
function beforeFirstAttempt(target: UsableTarget): Finding {
  const finding = listVerdicts.get(target) ?? fromList(target);
  listVerdicts.set(target, finding);
  return finding;
}

export function findCondition(engine: Engine, target: Target, health: TargetHealth): Finding {
  if (!isUsable(target)) {
    return { condition: 'needs_you', need: target.provider ? 'key' : 'provider', reason: target.unavailable };
  }
  return withLogin(lastSeen(engine, target, health), target);
}

function lastSeen(engine: Engine, target: UsableTarget, { state, cause }: TargetHealth): Finding {
  const { health, clock } = engine;
  if (cause?.kind === 'manual' && state === 'force_open') return fromCause(cause);
  const budget = spentBudget(target.provider, health.spend, clock.now());
  if (budget) return { condition: 'limited', need: 'budget', reason: budget.cause.reason };
  const sighting = health.sightings.of(target);
  // A limit may be another process's finding, and an answer that was already under way does not end it.
  const limit = health.holds.limitOnAll(target, clock.now());
  if (limit) return fromCause(limit.cause, sighting?.cause && sighting.at);
  const inquired = fromInquiry(engine, target, sighting);
  if (inquired) return inquired;
  if (sighting?.cause) return fromCause(sighting.cause, sighting.at);
  if (sighting) return { condition: 'ok', seenAt: sighting.at };
  return cause && cause.kind !== 'manual' ? fromCause(cause) : beforeFirstAttempt(target);
}
