// What a failure means at a server that loads its models itself.
import { SECOND } from '../../base/clock';
import { type Failure, withKind } from '../../health/failure';
import type { UsableTarget } from '../../providers/target';
import type { AttemptResult } from '../attempt/attempt';
import type { Outgoing } from '../attempt/build-attempt';
import type { LoadedWindows } from '../attempt/loaded-windows';

export const LOADING_PAUSE_MS = SECOND;
const LOADING = /loading model|model is (currently |still )?loading/i;

export function isLoading({ status, message = '' }: Failure): boolean {
  return status === 503 && LOADING.test(message);
}

/** The failure as it counts, where that differs from what its words alone say. */
export function atLocalServer(
  failure: Failure,
  target: UsableTarget,
  { destination: { window } }: Outgoing,
  windows: LoadedWindows,
): Failure | undefined {
  if (isLoading(failure))
    return { ...failure, kind: 'refusal', reason: 'The server is still loading the model' };
  const { pullCommand } = target.provider.preset;
  if (pullCommand && failure.kind === 'not_found' && failure.message?.includes(target.model)) {
    return { ...failure, reason: `The model is not installed. Run "${pullCommand} ${target.model}"` };
  }
  if (window && failure.kind === 'overflow' && windows.outgrow(target, window)) {
    return { ...withKind(failure, 'repairable'), reason: `A window of ${window} tokens was too small` };
  }
  return undefined;
}

export function noteWindow(
  result: AttemptResult,
  target: UsableTarget,
  window: number,
  windows: LoadedWindows,
): void {
  if (result.outcome === 'answered' && result.finish.usage)
    windows.noteUsage(target, window, result.finish.usage);
  if (result.outcome === 'failed' && result.failure.status === 500) windows.forget(target);
}
