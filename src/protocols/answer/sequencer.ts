import type { AnswerEvent, FinishReason, OrderedEvent, ToolCallStart } from '../events';
import { isCompleteObject } from './complete-object';
import { WholeCharacters } from './whole-characters';

/** The model wrote arguments that are not a JSON object, which most protocols have no way to carry. */
export class MalformedCallError extends Error {}

interface OpenCall {
  start: ToolCallStart;
  input: string;
}

/** Turns a reader's events into blocks that never interleave. It holds back only what arrives out of turn. */
export class Sequencer {
  private call?: OpenCall;
  private isReasoning = false;
  private callCount = 0;
  private waiting: AnswerEvent[] = [];
  private readonly closedCalls = new Set<number>();
  private readonly characters = new WholeCharacters();
  private ending?: FinishReason;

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
      call.input += event.text;
      ordered.push({ ...event, index: this.callCount - 1 });
    } else if (event.type === 'tool-input' && this.closedCalls.has(event.index)) {
      if (event.text.trim() !== '') throw new MalformedCallError();
    } else if (!call) {
      this.open(event, ordered);
    } else {
      // Checked once per call: parsing its input again at each stray event would take quadratic time.
      const isDone = this.waiting.length === 0 && (call.start.freeform || isCompleteObject(call.input));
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
    if (event.type === 'tool-call') this.call = { start: event, input: '' };
    ordered.push(event.type === 'tool-call' ? { ...event, index: this.callCount++ } : event);
  }

  private closeReasoning(ordered: OrderedEvent[]): void {
    if (this.isReasoning) ordered.push({ type: 'reasoning-end' });
    this.isReasoning = false;
  }

  private closeCall(call: OpenCall, ordered: OrderedEvent[]): void {
    const { index: providersIndex, ...start } = call.start;
    const index = this.callCount - 1;
    const wasCutShort = this.ending === 'length' || this.ending === 'content_filter';
    if (!start.freeform && call.input.trim() === '')
      this.take({ type: 'tool-input', index: providersIndex, text: '{}' }, ordered);
    if (!start.freeform && !wasCutShort && !isCompleteObject(call.input)) throw new MalformedCallError();
    ordered.push({ type: 'tool-end', index, call: { ...start, input: call.input } });
    this.closedCalls.add(providersIndex);
    this.call = undefined;
    const { waiting } = this;
    this.waiting = [];
    for (const event of waiting) this.take(event, ordered);
  }
}
