import { randomUUID } from 'node:crypto';
import type { AskModel } from '../routing/strategies/strategy';
import type { Job, Outcome } from './job';
import { CollectingSink, chatRequest } from './own-request';

/** Puts the `llm` strategy's question through the same attempt loop as any request. */
export function createAsker(
  { roster }: Job,
  engine: { dispatch(job: Job): Promise<{ outcome: Outcome }> },
): AskModel {
  return async (model, prompt, signal) => {
    const agent = roster.resolve(model, undefined);
    // The user's request is waiting, and has a good answer without this one.
    const targets = agent.targets.map((target) => target.withTuning({ max_retries: 0 }));
    const sink = new CollectingSink();
    const { outcome } = await engine.dispatch({
      id: randomUUID().replaceAll('-', ''),
      roster,
      agent: { ...agent, targets },
      request: chatRequest({ model, messages: [{ role: 'user', content: prompt }] }),
      sink,
      signal,
      isRouterQuestion: true,
    });
    if (outcome !== 'answered') return undefined;
    return sink.events.map((event) => (event.type === 'text' ? event.text : '')).join('');
  };
}
