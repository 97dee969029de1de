import { randomUUID } from 'node:crypto';
import type { CollectingSink } from '../dispatch/own-request';
import { type Call, requestFor } from './call';
import { chatResultOf } from './chat-result';
import type { ChatResult } from './chat-types';
import { reportAttempts } from './custom-strategy';
import { RoutingError } from './errors';
import type { LiveAgents } from './live-agents';
import { toLibraryError } from './to-error';

function closedError(): RoutingError {
  return new RoutingError('closed', 'The router has been closed. Create another.');
}

/** Puts a router's calls through the attempt loop, and owns those in flight. */
export class Sender {
  private readonly agents: LiveAgents;
  private readonly inFlight = new Set<AbortController>();
  private closing?: Promise<void>;

  constructor(agents: LiveAgents) {
    this.agents = agents;
    agents.engine.canaries.giveWayWhen(() => this.inFlight.size === 0);
  }

  async send(model: string, call: Call, sink: CollectingSink, stop: AbortController): Promise<ChatResult> {
    if (this.closing) throw closedError();
    const incoming = requestFor(model, call);
    const { signal, metadata } = call.options;
    signal?.throwIfAborted();
    const passOn = (): void => stop.abort(signal?.reason);
    signal?.addEventListener('abort', passOn);
    this.inFlight.add(stop);
    try {
      const { agentSet, agent } = await this.agents.resolve(model, stop.signal);
      const id = randomUUID().replaceAll('-', '');
      const request = { id, agentSet, agent, incoming, metadata, sink, signal: stop.signal };
      const { outcome, record } = await this.agents.engine.dispatch(request);
      const custom = this.agents.customStrategyOf(agent);
      if (custom) reportAttempts(custom, agent.targets, record);
      if (outcome === 'answered') return chatResultOf(sink.events, incoming, record);
      throw outcome === 'cancelled' ? stop.signal.reason : toLibraryError(outcome, record);
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', passOn);
      this.inFlight.delete(stop);
    }
  }

  close(): Promise<void> {
    for (const stop of this.inFlight) stop.abort(closedError());
    this.closing ??= this.agents.engine.close();
    return this.closing;
  }
}
