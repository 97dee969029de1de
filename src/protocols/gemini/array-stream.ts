import type { ClientError } from '../client-error';
import type { OrderedEvent } from '../events';
import type { StreamWriter } from '../protocol';

/** Without `alt=sse`, the events of a stream are the items of one JSON array. */
export class ArrayStreamWriter implements StreamWriter {
  private readonly events: StreamWriter;
  private isOpen = false;

  constructor(events: StreamWriter) {
    this.events = events;
  }

  begin(model: string): string {
    return this.asItems(this.events.begin(model));
  }

  write(event: OrderedEvent): string {
    return this.asItems(this.events.write(event));
  }

  relay(text: string): string {
    return this.asItems(text);
  }

  keepAlive(): string {
    return '\n';
  }

  end(): string {
    return this.close(this.events.end?.() ?? '');
  }

  fail(error: ClientError): string {
    return this.close(this.events.fail(error));
  }

  private asItems(frames: string): string {
    return frames.replace(/data: ([^\n]*\n)\n/g, (_frame, item: string) => {
      const opening = this.isOpen ? ',' : '[';
      this.isOpen = true;
      return opening + item;
    });
  }

  private close(lastFrames: string): string {
    const items = this.asItems(lastFrames);
    return this.isOpen ? `${items}]` : '[]';
  }
}
