import type { Rewriter } from '../../protocols/answer/rewriter';
import { NoSearchError, UnsoundAnswerError } from '../../protocols/answer/unsound';
import type { Finish, OrderedEvent, ProviderEvent } from '../../protocols/events';
import { SEARCH_FIX } from '../../protocols/search';
import type { AnswerSink } from '../sink';
import type { Decoded } from './answer-decoder';
import type { OutputMeter } from './output-meter';

export interface HoldingPlan {
  sink: AnswerSink;
  recordSignatures(event: ProviderEvent | OrderedEvent): void;
  meter?: OutputMeter;
  /** An answer that shows no web search is a failure. */
  needsSearch: boolean;
  /** Whether the client can be given the provider's own frames. */
  canRelay: boolean;
  /** Beside `canRelay`, it runs only until the answer is known to need no mending. */
  rewriter?: Rewriter;
  /** Whether an answer with nothing in it, and this ending, is a failure. */
  isFalseSuccess(finish: Finish): boolean;
}

/** Holds an attempt's answer until it is flushed, as the provider's own frames or as events. */
export class HeldAnswer {
  private readonly plan: HoldingPlan;
  private rewriter?: Rewriter;
  /** Absent once it is known that the client gets events. */
  private wire?: string[];
  private events: OrderedEvent[] = [];
  private isEmpty = true;
  private awaitsSearch: boolean;

  constructor(plan: HoldingPlan) {
    this.plan = plan;
    this.rewriter = plan.rewriter;
    this.awaitsSearch = plan.needsSearch;
    if (plan.canRelay) this.wire = [];
  }

  /** Throws `UnsoundAnswerError`. */
  add({ events, wire }: Decoded): void {
    this.plan.meter?.count(events);
    if (this.isEmpty) this.checkForContent(events);
    if (this.awaitsSearch) this.checkForSearch(events);
    if (this.wire) for (const text of wire) this.wire.push(text);
    const rewritten = this.rewriter?.rewrite(events);
    for (const event of rewritten ?? events) this.plan.recordSignatures(event);
    if (rewritten) for (const event of rewritten) this.events.push(event);
    if (this.wire && this.rewriter?.mayBeTextCalls === false) {
      this.rewriter = undefined;
      this.events = [];
    }
  }

  /** False when the reader is behind. */
  flush(): boolean {
    const { wire, events } = this;
    if (events.length > 0) {
      this.wire = undefined;
      this.events = [];
      return this.plan.sink.write(events);
    }
    if (this.rewriter || !wire?.length) return true;
    this.wire = [];
    return this.plan.sink.relay(wire);
  }

  private checkForSearch(events: ProviderEvent[]): void {
    this.awaitsSearch = events.every(({ type }) => type !== 'search');
    const hasAnswered = events.some(
      (event) => event.type === 'finish' && (event.reason === 'stop' || event.reason === 'length'),
    );
    if (this.awaitsSearch && hasAnswered)
      throw new NoSearchError(`It answered without searching the web. ${SEARCH_FIX}`);
  }

  private checkForContent([first]: ProviderEvent[]): void {
    if (!first) return;
    if (first.type === 'finish' && this.plan.isFalseSuccess(first))
      throw new UnsoundAnswerError('The answer was empty');
    this.isEmpty = false;
  }
}
