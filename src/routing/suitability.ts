// How well a target suits one request. What is unknown about a target never counts against it.
import type { Target } from '../providers/target';
import type { StrategyInput } from './strategies/strategy';

/** What the request needs and the target is known to lack. */
export function shortfallOf({ config }: Target, { features }: StrategyInput): string | undefined {
  const window = config.max_context;
  if (window === undefined || features.total_tokens <= window) return undefined;
  return `Its context window of ${window} tokens is too small for about ${features.total_tokens}`;
}

/** The needed capabilities that it has, less those that it lacks. */
export function capabilityBalance(_target: Target, _input: StrategyInput): number {
  return 0;
}

export function expectedCost(_target: Target, _input: StrategyInput): number | undefined {
  return undefined;
}
