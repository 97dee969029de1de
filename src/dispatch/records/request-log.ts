import { BoundedMap } from '../../base/bounded-map';
import { Emitter } from '../../base/emitter';
import type { FailureKind } from '../../health/failure';
import type { Task } from '../../protocols/task';
import type { Placing } from '../../routing/explain';

export interface AttemptRecord {
  target: string;
  outcome: 'success' | 'cancelled' | FailureKind;
  reason: string;
  /** Of a failure: the provider's HTTP status, and the wait that it asked for. */
  status?: number;
  retry_after_ms?: number;
  /** When it began, counted from the start of the request. Hedged attempts overlap. */
  start_ms: number;
  duration_ms: number;
  /** Names of what this target was not sent. */
  dropped?: string[];
  /** The changes that were made because this target refused the request, now or earlier. */
  repairs?: string[];
  /** It was silent for long. After an `answered` canary it was waited for, and after an `unanswered` one it was left. */
  canary?: 'answered' | 'unanswered';
  /** It is the first attempt since a canary found that the target was back. */
  brought_back?: true;
}

export interface SkipRecord {
  target: string;
  reason: string;
  /** When it was passed over, counted from the start of the request. */
  start_ms: number;
}

/** Why a request went where it did. It never holds content. */
export interface RequestRecord {
  id: string;
  started_at: string;
  /** The assistant's name, else the first word of the client's User-Agent. */
  client?: string;
  /** Empty for a request that was turned away. */
  agent: string;
  strategy: string;
  /** Absent for a client's turn of chat. `routing` is a question to a router model, which no client sent. */
  purpose?: 'routing' | 'passthrough' | Task['name'];
  protocol: string;
  stream: boolean;
  /** The target that answered, or began to. */
  target: string | null;
  /** 499 when the client left. */
  status: number;
  /** Set when Turnout itself refused it, before any attempt: the error's code. */
  turned_away?: string;
  /** Why that target, or why none, in a sentence. */
  reason?: string;
  /** The order that routing chose. */
  order: Placing[];
  attempts: AttemptRecord[];
  skipped: SkipRecord[];
  duration_ms?: number;
  /** Until the client got the first of the answer, or its error. */
  waited_ms?: number;
  /** Of the attempt that answered, from its own start. */
  first_token_ms?: number;
  input_tokens?: number;
  output_tokens?: number;
  cached_tokens?: number;
  /** Absent when the price or the usage is unknown. */
  cost_usd?: number;
}

export const CLIENT_LEFT_STATUS = 499;

export const MAX_RECORDS = 500;
export const MAX_TURNED_AWAY = 50;

export function endOf({ started_at, duration_ms = 0 }: RequestRecord): number {
  return Date.parse(started_at) + duration_ms;
}

export class RequestLog {
  /** By id, in the order that they ended. */
  readonly records = new BoundedMap<string, RequestRecord>(MAX_RECORDS);
  /** Gives the record's id. */
  readonly added = new Emitter<string>();

  /** Kept apart and never stored, so that a client with a wrong key can't crowd out the others. */
  readonly turnedAway = new BoundedMap<string, RequestRecord>(MAX_TURNED_AWAY);
  readonly turnedAwayAdded = new Emitter();

  addTurnedAway(record: RequestRecord): void {
    this.turnedAway.set(record.id, record);
    this.turnedAwayAdded.emit();
  }

  add(record: RequestRecord): void {
    this.records.set(record.id, record);
    this.added.emit(record.id);
  }

  newestFirst(): RequestRecord[] {
    const records = [...this.records.values()].reverse();
    if (this.turnedAway.size === 0) return records;
    const refused = [...this.turnedAway.values()].reverse();
    const all = [...refused, ...records].map((record) => ({ record, endedAt: endOf(record) }));
    return all.sort((one, other) => other.endedAt - one.endedAt).map(({ record }) => record);
  }
}
