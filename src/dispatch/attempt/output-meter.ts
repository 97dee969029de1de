import { UnsoundAnswerError } from '../../protocols/answer/unsound';
import type { ProviderEvent } from '../../protocols/events';

/** In characters. A piece costs memory beside its text, and a call or a signature much more. */
const PER_PIECE = 8;
const PER_PART = 1000;

/** Ends an answer that never does. Text that only passes through takes no memory, and has no limit. */
export class OutputMeter {
  private readonly limit: number;
  private keepsText: boolean;
  private kept = 0;

  constructor(limit: number, keepsText: boolean) {
    this.limit = limit;
    this.keepsText = keepsText;
  }

  /** Throws `UnsoundAnswerError`. */
  count(events: readonly ProviderEvent[]): void {
    for (const event of events) this.kept += this.weigh(event);
    if (this.kept > this.limit) {
      throw new UnsoundAnswerError(
        'The answer is longer than server.max_output_characters or server.max_answer_bytes allows',
      );
    }
  }

  private weigh(event: ProviderEvent): number {
    if ('text' in event) return event.type === 'text' && !this.keepsText ? 0 : PER_PIECE + event.text.length;
    if (event.type === 'reasoning-end') return PER_PART + (event.signature?.value.length ?? 0);
    if (event.type !== 'tool-call') return 0;
    // Text that comes during a call waits for its end.
    this.keepsText = true;
    return PER_PART + event.id.length + event.name.length + (event.signature?.value.length ?? 0);
  }
}
