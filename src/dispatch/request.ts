import type { ClientError } from '../protocols/client-error';
import type { ClientRequest } from '../protocols/protocol';
import type { Task } from '../protocols/task';
import type { UsableTarget } from '../providers/target';
import type { Agent } from '../routing/agent';
import type { AgentSet } from '../routing/agent-set';
import type { Route } from '../routing/router';
import type { RequestRecord } from './records/request-log';
import type { RepairSearch } from './repairs/repair-search';
import type { Services } from './services';
import type { AnswerSink } from './sink';

/** One client request, from the moment its model is resolved. */
export interface ModelRequest {
  /** Letters and digits. */
  id: string;
  agentSet: AgentSet;
  agent: Agent;
  incoming: ClientRequest;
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

/** A request under way: what all of its attempts share. */
export interface RequestContext {
  services: Services;
  request: ModelRequest;
  /** For each target that has refused it. */
  repairs?: Map<UsableTarget, RepairSearch>;
  record: RequestRecord;
  route: Route;
  startedAt: number;
}

export type Outcome = 'answered' | 'cancelled' | ClientError;
