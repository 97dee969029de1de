import type { ClientError } from '../client-error';
import type { OrderedEvent } from '../events';
import type { StreamWriter } from '../protocol';

/** Past this it is better to send the calls than to keep an endless answer. */
const MAX_HELD_LENGTH = 16 * 1024 * 1024;

/**
 * Gemini CLI runs the calls of an answer that broke off, and then those of its retry too.
 * So the first call, and all that follows it, waits until the answer is whole.
 */
export class HeldCalls implements StreamWriter {
  private readonly events: StreamWriter;
  private held = '';

  constructor(events: StreamWriter) {
    this.events = events;
  }

  begin(model: string): string {
    return this.events.begin(model);
  }

  write(event: OrderedEvent): string {
    return this.relay(this.events.write(event));
  }

  relay(frame: string): string {
    if (this.held === '' && !frame.includes('"functionCall"')) return frame;
    this.held += frame;
    return this.held.length > MAX_HELD_LENGTH ? this.end() : '';
  }

  keepAlive(): string {
    return this.events.keepAlive();
  }

  end(): string {
    const { held } = this;
    this.held = '';
    return held;
  }

  fail(error: ClientError): string {
    return this.events.fail(error);
  }
}
