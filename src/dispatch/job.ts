import type { ClientError } from '../protocols/client-error';
import type { ClientRequest } from '../protocols/protocol';
import type { Task } from '../protocols/task';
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
  /** Absent for a turn of chat. */
  task?: Task;
  /** The only key that may be used: it continues an answer that is stored under that account. */
  credentialId?: string;
  /** For routing alone, in place of the request's own. */
  metadata?: Record<string, unknown>;
  sink: AnswerSink;
  /** Aborts when the client leaves. */
  signal: AbortSignal;
  /** It asks a router model on another request's behalf, and so never asks one itself. */
  isRouterQuestion?: boolean;
}

export type Outcome = 'answered' | 'cancelled' | ClientError;
