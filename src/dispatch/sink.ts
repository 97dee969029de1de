import type { Cancel } from '../base/clock';
import type { OrderedEvent } from '../protocols/events';
import type { Target } from '../providers/target';

/** Where the one winning answer goes. A write returns false when the reader is behind. */
export interface AnswerSink {
  /** Whether it can take a provider's own frames or body in place of events. */
  readonly takesWire: boolean;
  open(target: Target, attempts: number): void;
  relay(wire: string[]): boolean;
  write(events: OrderedEvent[]): boolean;
  onDrain(resume: () => void): Cancel;
}
