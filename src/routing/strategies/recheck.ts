// A target that lost for being slow is sent nothing, so nothing would ever show that it has recovered.
import { PAUSE_MS } from '../../health/latency';
import type { Target } from '../../providers/target';
import { withFirst } from '../arrange';
import type { Ranked, StrategyInput } from './strategy';

/** Caps the share of conversations that are put at risk of a slow start. */
const TURNS_PER_RECHECK = 10;

/** Nothing for a target that is unmeasured or in use. */
function restingSince({ id }: Target, { statistics, now }: StrategyInput): number | undefined {
  const measured = statistics.targets.get(id);
  const newest = measured?.latency.current(now).at(-1);
  if (!newest || statistics.recent.inFlight(id) > 0) return undefined;
  const since = Math.max(newest.at, measured?.counters.lastUsed ?? 0);
  return now - since >= PAUSE_MS ? since : undefined;
}

/** Now and then puts first the loser that has rested longest, among those that speed alone could make win. */
export function withRecheck(
  order: Ranked[],
  input: StrategyInput,
  couldWin: (target: Target) => boolean = () => true,
): Ranked[] {
  if (!input.conversation || (input.turn + 1) % TURNS_PER_RECHECK !== 0) return order;
  const resting = order.slice(1).flatMap((entry) => {
    const since = restingSince(entry.target, input);
    return since !== undefined && couldWin(entry.target) ? [{ entry, since }] : [];
  });
  const due = resting.sort((one, other) => one.since - other.since)[0]?.entry;
  return withFirst(due && { ...due, reason: `Not measured lately, so it gets a try. ${due.reason}` }, order);
}
