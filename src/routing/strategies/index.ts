import type { Clock } from '../../base/clock';
import type { StrategyName } from '../../config/schema/agent';
import { balanced } from './balanced';
import { fallback } from './fallback';
import { latency } from './latency';
import { LlmStrategy } from './llm';
import { loadBalanced } from './load-balanced';
import { roundRobin } from './round-robin';
import { rules } from './rules';
import { simple } from './simple';
import type { Strategy } from './strategy';
import { weighted } from './weighted';

export function createStrategies(clock: Clock): Record<StrategyName, Strategy> {
  return {
    fallback,
    simple,
    'round-robin': roundRobin,
    weighted,
    rules,
    'load-balanced': loadBalanced,
    latency,
    balanced,
    llm: new LlmStrategy(clock),
  };
}
