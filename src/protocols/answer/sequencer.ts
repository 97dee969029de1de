import type { AnswerEvent, FinishReason, OrderedEvent, ToolCallStart } from '../events';
import { CallInput } from './call-input';
import { isCompleteObject } from './complete-object';
import { isCutShort } from './endings';
import { MalformedCallError } from './unsound';
import { WholeCharacters } from './whole-characters';

interface OpenCall {
  start: ToolCallStart;
  input: CallInput;
  isStandIn: boolean;
}

/** Turns a reader's events into blocks that never interleave. It holds back only what arrives out of turn. */
export class Sequencer {
  private readonly standsInForFreeform: (call: ToolCallStart) => boolean;
  private call?: OpenCall;
  private isReasoning = false;
  private callCount = 0;
  private waiting: AnswerEvent[] = [];
  private readonly closedCalls = new Set<number>();
  private readonly characters = new WholeCharacters();
  private ending?: FinishReason;

  constructor(standsInForFreeform: Sequencer['standsInForFreeform']) {
    this.standsInForFreeform = standsInForFreeform;
  }

  push(event: AnswerEvent, ordered: OrderedEvent[]): void {
    if (event.type !== 'finish') {
      const whole = this.characters.repair(event);
      if (whole) this.take(whole, ordered);
      return;
    }
    this.ending = event.reason;
    while (this.call) this.closeCall(this.call, ordered);
    this.closeReasoning(ordered);
    const isPlainStop = event.reason === 'stop' || event.reason === 'tool_calls';
    const stop = this.callCount > 0 ? 'tool_calls' : 'stop';
    ordered.push({ ...event, reason: isPlainStop ? stop : event.reason });
  }

  private take(event: AnswerEvent, ordered: OrderedEvent[]): void {
    const { call } = this;
    if (event.type === 'tool-input' && call?.start.index === event.index) {
      this.passInput(call.input.add(event.text), ordered);
    } else if (event.type === 'tool-input' && this.closedCalls.has(event.index)) {
      if (event.text.trim() !== '') throw new MalformedCallError();
    } else if (!call) {
      this.open(event, ordered);
    } else {
      // Checked once per call: parsing its input again at each stray event would take quadratic time.
      const isDone = this.waiting.length === 0 && (call.start.freeform || isCompleteObject(call.input.soFar));
      this.waiting.push(event);
      if (isDone) this.closeCall(call, ordered);
    }
  }

  private open(event: AnswerEvent, ordered: OrderedEvent[]): void {
    if (event.type === 'reasoning' || event.type === 'reasoning-end') {
      const isEmptyBlock = event.type === 'reasoning-end' && !event.signature && !this.isReasoning;
      this.isReasoning = event.type === 'reasoning';
      if (!isEmptyBlock) ordered.push(event);
      return;
    }
    this.closeReasoning(ordered);
    if (event.type === 'tool-call') this.openCall(event);
    ordered.push(event.type === 'tool-call' ? { ...event, index: this.callCount++ } : event);
  }

  private openCall(start: ToolCallStart): void {
    const isStandIn = !start.freeform && this.standsInForFreeform(start);
    const kind = isStandIn ? 'stand-in' : 'arguments';
    this.call = { start, isStandIn, input: new CallInput(start.freeform ? 'freeform' : kind) };
  }

  private passInput(text: string, ordered: OrderedEvent[]): void {
    if (text !== '') ordered.push({ type: 'tool-input', index: this.callCount - 1, text });
  }

  private closeReasoning(ordered: OrderedEvent[]): void {
    if (this.isReasoning) ordered.push({ type: 'reasoning-end' });
    this.isReasoning = false;
  }

  private closeCall(call: OpenCall, ordered: OrderedEvent[]): void {
    const { index: providersIndex, ...start } = call.start;
    const { input } = call;
    this.passInput(input.end(), ordered);
    const isLast = !this.waiting.some(({ type }) => type === 'tool-call');
    const wasCutShort = isCutShort(this.ending);
    const needsNoArguments = !start.freeform && input.text === '' && !(wasCutShort && isLast);
    if (needsNoArguments) this.passInput('{}', ordered);
    const text = needsNoArguments ? '{}' : input.text;
    const isWhole = !start.freeform && isCompleteObject(text);
    if (!isWhole && !wasCutShort && !start.freeform && !call.isStandIn) throw new MalformedCallError();
    const isCut = (!isWhole && wasCutShort) || undefined;
    ordered.push({ type: 'tool-end', index: this.callCount - 1, call: { ...start, input: text, isCut } });
    this.closedCalls.add(providersIndex);
    this.call = undefined;
    const { waiting } = this;
    this.waiting = [];
    for (const event of waiting) this.take(event, ordered);
  }
}
