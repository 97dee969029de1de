// What the request log says about targets, agents and assistants.
import {
  CLIENT_LEFT_STATUS,
  type RequestLog,
  type RequestRecord,
} from '../../../dispatch/records/request-log';
import type { Agent } from '../../../routing/agent';

export interface RecentRequests {
  /** By target: the id of the newest request in which it failed. */
  failures: Map<string, string>;
  /** By agent: its newest turn that ran to an end. */
  turns: Map<string, RequestRecord>;
  /** By assistant: its newest request, even one that was turned away. */
  clients: Map<string, RequestRecord>;
}

/** A client shortens a conversation that has grown too long, and goes on. */
function isOverflow({ status, attempts }: RequestRecord): boolean {
  return status === 400 && attempts.some(({ outcome }) => outcome === 'overflow');
}

function isEndedTurn(record: RequestRecord): boolean {
  const { purpose, turned_away, status } = record;
  return purpose === undefined && !turned_away && status !== CLIENT_LEFT_STATUS && !isOverflow(record);
}

/** Whether the target would not take that request, which is no fault of its health. */
export function wasRefusedBy(targetId: string, turn: RequestRecord | undefined): boolean {
  const { outcome } = turn?.attempts.findLast(({ target }) => target === targetId) ?? {};
  return outcome === 'refusal' || outcome === 'repairable' || outcome === 'bad_request';
}

/** Whether it failed for its own sake, at targets that the agent still has. A new key or a success ends other failures. */
export function failedAsRefused({ targets }: Agent, turn: RequestRecord): boolean {
  const couldNotBeSent = turn.status === 400 && turn.attempts.length === 0;
  return couldNotBeSent || (turn.status >= 400 && targets.some(({ id }) => wasRefusedBy(id, turn)));
}

export function readRecentRequests(log: RequestLog): RecentRequests {
  const recent: RecentRequests = { failures: new Map(), turns: new Map(), clients: new Map() };
  for (const record of log.newestFirst().reverse()) {
    if (isEndedTurn(record)) recent.turns.set(record.agent, record);
    if (record.client !== undefined) recent.clients.set(record.client, record);
    for (const { target, outcome } of record.attempts) {
      if (outcome !== 'success' && outcome !== 'cancelled') recent.failures.set(target, record.id);
    }
  }
  return recent;
}
