import type { Restorer } from '../../protocols/answer/restorer';
import { Sequencer } from '../../protocols/answer/sequencer';
import type { OrderedEvent, ProviderEvent } from '../../protocols/events';
import type { AnswerSink } from '../sink';
import type { Decoded } from './answer-decoder';

/** Holds an attempt's answer until it is flushed, as the provider's own frames or as events. */
export class HeldAnswer {
  private readonly sink: AnswerSink;
  private readonly recordSignatures: (event: ProviderEvent | OrderedEvent) => void;
  private readonly restorer?: Restorer;
  private sequencer?: Sequencer;
  private wire: string[] = [];
  private events: OrderedEvent[] = [];

  /** Without a restorer, the provider's frames are relayed. */
  constructor(sink: AnswerSink, recordSignatures: HeldAnswer['recordSignatures'], restorer?: Restorer) {
    this.sink = sink;
    this.recordSignatures = recordSignatures;
    this.restorer = restorer;
  }

  /** Throws `MalformedCallError`. */
  add({ events, wire }: Decoded): void {
    if (!this.restorer) {
      for (const event of events) this.recordSignatures(event);
      for (const text of wire) this.wire.push(text);
      return;
    }
    this.sequencer ??= new Sequencer();
    const ordered: OrderedEvent[] = [];
    for (const event of events) {
      if (event.type !== 'progress' && event.type !== 'error') this.sequencer.push(event, ordered);
    }
    for (const inOrder of ordered) {
      for (const event of this.restorer.restore(inOrder)) {
        this.recordSignatures(event);
        this.events.push(event);
      }
    }
  }

  /** False when the reader is behind. */
  flush(): boolean {
    const { wire, events } = this;
    this.wire = [];
    this.events = [];
    if (events.length > 0) return this.sink.write(events);
    return wire.length === 0 || this.sink.relay(wire);
  }
}
