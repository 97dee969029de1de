// A provider bills for an attempt that was cancelled, broke off or reported no usage. A rough figure keeps
// a budget honest. It goes by the clock, so that nothing has to be counted chunk by chunk.
import { type Clock, SECOND } from '../../base/clock';
import type { TokenEstimate } from '../../health/rate-limiter';
import type { Usage } from '../../protocols/events';
import type { AttemptResult } from '../attempt/attempt';

const TOKENS_PER_SECOND = 50;
/** A provider that stalls writes nothing meanwhile. */
const MAX_OUTPUT_TOKENS = 4000;

export class UsageGuess {
  private readonly clock: Clock;
  private readonly promptTokens: TokenEstimate;
  private readonly isStream: boolean;
  private readonly startedAt: number;
  private firstTokenAt?: number;

  constructor(clock: Clock, promptTokens: TokenEstimate, isStream: boolean) {
    this.clock = clock;
    this.promptTokens = promptTokens;
    this.isStream = isStream;
    this.startedAt = clock.now();
  }

  noteFirstToken(): void {
    this.firstTokenAt = this.clock.now();
  }

  /** Nothing for a failure before the first token, which is free. */
  of({ outcome }: AttemptResult): Usage | undefined {
    if (outcome === 'failed' && this.firstTokenAt === undefined) return undefined;
    const now = this.clock.now();
    const writingSince = this.isStream ? (this.firstTokenAt ?? now) : this.startedAt;
    const written = Math.ceil(((now - writingSince) / SECOND) * TOKENS_PER_SECOND);
    return { inputTokens: this.promptTokens(), outputTokens: Math.min(written, MAX_OUTPUT_TOKENS) };
  }
}
