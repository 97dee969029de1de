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
    return this.asItem(this.events.begin(model));
  }

  write(event: OrderedEvent): string {
    return this.asItem(this.events.write(event));
  }

  relay(text: string): string {
    return this.asItem(text);
  }

  keepAlive(): string {
    return '\n';
  }

  end(): string {
    return this.isOpen ? ']' : '[]';
  }

  fail(error: ClientError): string {
    return this.asItem(this.events.fail(error)) + this.end();
  }

  private asItem(frame: string): string {
    if (frame === '') return '';
    const opening = this.isOpen ? ',' : '[';
    this.isOpen = true;
    return `${opening}${frame.slice('data: '.length).trimEnd()}\n`;
  }
}
