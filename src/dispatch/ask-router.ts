import { randomUUID } from 'node:crypto';
import type { AskModel } from '../routing/strategies/strategy';
import { CollectingSink, chatRequest } from './own-request';
import type { ModelRequest, Outcome } from './request';

/** Puts the `llm` strategy's question through the same attempt loop as any request. */
export function createAsker(
  { agentSet }: ModelRequest,
  engine: { dispatch(request: ModelRequest): Promise<{ outcome: Outcome }> },
): AskModel {
  return async (model, prompt, signal) => {
    const agent = agentSet.resolve(model, undefined);
    // The user's request is waiting, and has a good answer without this one.
    const targets = agent.targets.map((target) => target.withTuning({ max_retries: 0 }));
    const sink = new CollectingSink();
    const { outcome } = await engine.dispatch({
      id: randomUUID().replaceAll('-', ''),
      agentSet,
      agent: { ...agent, targets },
      incoming: chatRequest({ model, messages: [{ role: 'user', content: prompt }] }),
      sink,
      signal,
      isRouterQuestion: true,
    });
    if (outcome !== 'answered') return undefined;
    return sink.events.map((event) => (event.type === 'text' ? event.text : '')).join('');
  };
}
