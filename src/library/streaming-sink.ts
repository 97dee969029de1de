import type { Cancel } from '../base/clock';
import { Emitter } from '../base/emitter';
import { CollectingSink } from '../dispatch/own-request';
import type { OrderedEvent } from '../protocols/events';

/** The provider is held back once the reader is this many events behind. */
const HIGH_WATER_MARK = 256;

/** Hands an answer's events to one reader, at the reader's pace. */
export class StreamingSink extends CollectingSink {
  private readonly drained = new Emitter();
  private readCount = 0;
  private hasEnded = false;
  private wake?: () => void;

  override write(events: OrderedEvent[]): boolean {
    super.write(events);
    this.wake?.();
    return this.events.length - this.readCount < HIGH_WATER_MARK;
  }

  override onDrain(resume: () => void): Cancel {
    const cancel = this.drained.on(() => {
      cancel();
      resume();
    });
    return cancel;
  }

  end(): void {
    this.hasEnded = true;
    this.wake?.();
  }

  async *read(): AsyncGenerator<OrderedEvent> {
    while (true) {
      const event = this.events[this.readCount];
      if (event) {
        this.readCount++;
        yield event;
        continue;
      }
      if (this.hasEnded) return;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        this.drained.emit();
      });
    }
  }
}
