import type { FailureKind } from '../health/failure';

export interface AttemptRecord {
  target: string;
  outcome: 'success' | 'cancelled' | FailureKind;
  reason: string;
  duration_ms: number;
  /** Names of what this target was not sent. */
  dropped?: string[];
}

/** Why a request went where it did. It never holds content. */
export interface RequestRecord {
  id: string;
  started_at: string;
  agent: string;
  protocol: string;
  stream: boolean;
  /** The target that answered, or began to. */
  target: string | null;
  /** 499 when the client left. */
  status: number;
  attempts: AttemptRecord[];
  skipped: { target: string; reason: string }[];
  duration_ms?: number;
  first_token_ms?: number;
  input_tokens?: number;
  output_tokens?: number;
  cached_tokens?: number;
}

const MAX_RECORDS = 500;

export class RequestLog {
  private readonly records: RequestRecord[] = [];

  add(record: RequestRecord): void {
    this.records.push(record);
    if (this.records.length > MAX_RECORDS) this.records.shift();
  }

  newestFirst(): RequestRecord[] {
    return this.records.toReversed();
  }
}
