// The events that tell a client about each item: its announcement, its text piece by piece, and its end.
import { GrowingText } from '../../base/growing-text';
import { asString, type JsonObject, objectsIn } from '../../base/json/value';
import type { AnswerPart, Finish, Found, OrderedEvent } from '../events';
import { DELTAS, type DeltaKind } from './deltas';
import { isWorthAnItem, type ResponseBuilder, writeMessagePart } from './write-answer';

type Emit = (type: string, fields: JsonObject) => string;

interface OpenItem {
  /** Absent for an item that is only sent whole. */
  kind?: DeltaKind;
  /** The fields that say which item and part an event is about. */
  place: JsonObject;
  written: GrowingText;
}

const TEXT_KINDS = { text: DELTAS.text, refusal: DELTAS.refusal, reasoning: DELTAS.summary };

const CALL_KINDS = {
  function_call: DELTAS.arguments,
  custom_tool_call: DELTAS.input,
  tool_search_call: undefined,
};

export class OutputWriter {
  private readonly response: ResponseBuilder;
  private readonly emit: Emit;
  private open?: OpenItem;
  /** Known from the start when the answer was held, and otherwise at its end. */
  private found?: Found;

  constructor(response: ResponseBuilder, emit: Emit) {
    this.response = response;
    this.emit = emit;
  }

  write(event: OrderedEvent): string {
    switch (event.type) {
      case 'text':
      case 'refusal':
      case 'reasoning': {
        if (this.response.compacts) return this.begin(event, undefined) + this.end(event);
        const kind = TEXT_KINDS[event.type];
        if (this.open?.kind === kind) return this.delta(event.text);
        return this.endMessage() + this.begin({ type: event.type, text: '' }, kind) + this.delta(event.text);
      }
      case 'reasoning-end': {
        const messageEnd = this.endMessage();
        const part: AnswerPart = {
          type: 'reasoning',
          text: this.open?.written.text ?? '',
          signature: event.signature,
        };
        if (!isWorthAnItem(part)) return messageEnd;
        return messageEnd + (this.open ? '' : this.begin(part, undefined)) + this.end(part);
      }
      case 'tool-call':
        return (
          this.endMessage() + this.begin({ ...event, input: '' }, CALL_KINDS[this.response.callTypeOf(event)])
        );
      case 'tool-input':
        return this.delta(event.text);
      case 'tool-end':
        return this.end(event.call);
      case 'finish':
        return this.endMessage(event) + this.search(event.found);
    }
  }

  search(found: Found | undefined): string {
    if (!found || this.found) return '';
    this.found = found;
    const place = { output_index: this.response.output.length, item: this.response.addSearch(found) };
    return this.emit('response.output_item.added', place) + this.emit('response.output_item.done', place);
  }

  private begin(part: AnswerPart, kind: DeltaKind | undefined): string {
    const item = this.response.nextItem(part);
    if (item.status) item.status = 'in_progress';
    if (item.content) item.content = [];
    if (item.type === 'tool_search_call') item.arguments = {};
    const position = this.response.output.length;
    const place = {
      item_id: item.id,
      output_index: position,
      ...(kind?.part && { [kind.part.indexField]: 0 }),
    };
    this.open = { kind, place, written: new GrowingText() };
    const announcement = this.emit('response.output_item.added', { output_index: position, item });
    if (!kind?.part) return announcement;
    const isMessage = part.type === 'text' || part.type === 'refusal';
    const emptyPart = isMessage ? writeMessagePart(part.type, '') : { type: kind.part.type, text: '' };
    return announcement + this.emit(`${kind.part.events}.added`, { ...place, part: emptyPart });
  }

  private delta(text: string): string {
    const { open } = this;
    if (!open?.kind) return '';
    open.written.add(text);
    const logprobs = open.kind === DELTAS.text ? [] : undefined;
    return this.emit(`${open.kind.events}.delta`, { ...open.place, delta: text, logprobs });
  }

  /** Text has no closing event: it ends where something else begins. */
  private endMessage(finish?: Finish): string {
    const type = this.open?.kind?.means;
    if (!this.open || (type !== 'text' && type !== 'refusal')) return '';
    return this.end({ type, text: this.open.written.text }, finish ?? { found: this.found });
  }

  private end(part: AnswerPart, finish?: Partial<Finish>): string {
    const item = this.response.nextItem(part, finish);
    const textEnd = this.open ? this.endText(this.open, item) : '';
    const position = this.response.output.push(item) - 1;
    this.open = undefined;
    return textEnd + this.emit('response.output_item.done', { output_index: position, item });
  }

  private endText({ kind, place, written }: OpenItem, item: JsonObject): string {
    if (!kind) return '';
    const logprobs = kind === DELTAS.text ? [] : undefined;
    const name = kind === DELTAS.arguments ? asString(item.name) : undefined;
    const done = this.emit(`${kind.events}.done`, { ...place, name, [kind.field]: written.text, logprobs });
    if (!kind.part) return done;
    return (
      done + this.emit(`${kind.part.events}.done`, { ...place, part: objectsIn(item[kind.part.list])[0] })
    );
  }
}
