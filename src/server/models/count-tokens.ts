import { estimateTokens } from '../../protocols/estimate-tokens';
import { destinationOf } from '../../providers/destination';
import { isUsable } from '../../providers/target';
import { withOnly } from '../../routing/narrow';
import { sendJson } from '../http/respond';
import type { Call } from '../http/route';
import { type ModelService, readModelRequest } from './serve-model';

/** An estimate now is worth more than a count later. */
const TIMEOUT_SECONDS = 10;

/** The count of the target that would answer, if it can give one, and otherwise an estimate. */
export async function serveTokenCount(call: Call, service: ModelService, countField: string): Promise<void> {
  const { engine } = call.app;
  const request = await readModelRequest(call, service);
  const next = engine.router.explain(request).order.find(({ available }) => available);
  const target = request.agent.targets.filter(isUsable).find(({ id }) => id === next?.target);
  const { protocol } = request.incoming;
  if (target && destinationOf(target, protocol, false).protocol === protocol) {
    const hurried = target.withTuning({ timeout_seconds: TIMEOUT_SECONDS });
    const { outcome } = await engine.dispatch({ ...request, agent: withOnly(request.agent, hurried) });
    if (typeof outcome === 'string') return request.sink.end();
  }
  sendJson(call.response, 200, { [countField]: estimateTokens(request.incoming.conversation) });
}
