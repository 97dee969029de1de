import type { Clock } from '../base/clock';
import { unlessAborted } from '../base/unless-aborted';
import type { RequestRecord } from '../dispatch/records/request-log';
import type { Target } from '../providers/target';
import { plainFeatures } from '../routing/features';
import {
  asListed,
  type Strategy,
  type StrategyInput,
  withRestAsListed,
} from '../routing/strategies/strategy';
import { weightOf } from '../routing/strategies/weighted';
import type { CustomStrategy, TargetInfo } from './router-types';
import { providerErrorOf } from './to-error';

export function targetInfoOf(target: Target): TargetInfo {
  const { id, providerName: provider, model, config } = target;
  return {
    id,
    provider,
    model,
    weight: weightOf(target),
    tags: [...(config.tags ?? [])],
    description: config.description,
  };
}

async function select(custom: CustomStrategy, { targets, features }: StrategyInput): Promise<Target[]> {
  const selection = await custom.select(targets.map(targetInfoOf), plainFeatures(features));
  const ids = [selection ?? []].flat().map((one) => (typeof one === 'string' ? one : one.id));
  return ids.flatMap((id) => targets.filter((target) => target.id === id));
}

/** Whatever the caller's function does, the request goes on: at worst as listed. */
export function adaptStrategy(name: string, custom: CustomStrategy, clock: Clock): Strategy {
  return {
    name,
    spreadsLoad: true,
    order: ({ targets }) => asListed(targets),
    async consult(input, _ask, signal) {
      let stopTimer = (): void => {};
      const tooLate = new Promise<Target[]>((resolve) => {
        stopTimer = clock.after(input.agent.router_timeout_ms, () => resolve([]));
      });
      const selected = select(custom, input).catch(() => []);
      const chosen = (await unlessAborted(Promise.race([selected, tooLate]), signal)) ?? [];
      stopTimer();
      const reason = `The strategy "${name}" chose it`;
      return withRestAsListed(
        chosen.map((target) => ({ target, reason })),
        input.targets,
      );
    },
  };
}

/** A hook that throws or rejects costs the request nothing. */
export function reportAttempts(custom: CustomStrategy, targets: Target[], record: RequestRecord): void {
  for (const attempt of record.attempts) {
    const target = targets.find(({ id }) => id === attempt.target);
    if (!target || attempt.outcome === 'cancelled') continue;
    const error = providerErrorOf(attempt);
    const report = async (): Promise<unknown> =>
      error
        ? custom.onError?.(targetInfoOf(target), error)
        : custom.onSuccess?.(targetInfoOf(target), {
            latencyMs: record.first_token_ms ?? attempt.duration_ms,
          });
    report().catch(() => {});
  }
}
