import type { ClientRequest } from '../protocols/protocol';
import type { Agent } from '../routing/agent';
import type { Roster } from '../routing/roster';
import type { AnswerSink } from './sink';

/** One client request, from the moment its model is resolved. */
export interface Job {
  /** Letters and digits. */
  id: string;
  roster: Roster;
  agent: Agent;
  request: ClientRequest;
  sink: AnswerSink;
  /** Aborts when the client leaves. */
  signal: AbortSignal;
}
