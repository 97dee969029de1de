import { asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import type { Finish, FinishReason, ProviderEvent } from '../events';
import { isCall, readCall } from './calls';
import { type DeltaKind, KIND_OF_PART } from './deltas';
import { readReasoningText, readSignature } from './reasoning';
import { readFound } from './search';
import { readUsage } from './usage';

interface ItemState {
  /** The text that has been reported. */
  text: string;
  callIndex?: number;
}

/** It is stored, so it must be a name and no text. */
const PHASE = /^\w{1,32}$/;

function finishReasonOf(response: JsonObject): FinishReason {
  if (response.status !== 'incomplete') return 'stop';
  return asObject(response.incomplete_details)?.reason === 'content_filter' ? 'content_filter' : 'length';
}

/** Reads well-formed output items. A finished item adds only what its deltas had not yet said. */
export class OutputReader {
  private readonly items = new Map<unknown, ItemState>();
  private callCount = 0;
  private phase?: string;
  private phasedText = '';

  begin(position: unknown, item: JsonObject, events: ProviderEvent[]): void {
    // A search's call has no name, and is read when it is whole.
    if (isCall(item) && item.name) this.startCall(this.stateOf(position), item, events);
    else if (item.type !== 'message') events.push({ type: 'progress' });
  }

  delta(position: unknown, means: DeltaKind['means'], text: string, events: ProviderEvent[]): void {
    const state = this.stateOf(position);
    if (text === '') return;
    if (means !== 'tool-input') events.push({ type: means, text });
    else if (state.callIndex !== undefined) events.push({ type: means, index: state.callIndex, text });
    else return;
    state.text += text;
  }

  end(position: unknown, item: JsonObject, events: ProviderEvent[]): void {
    const state = this.stateOf(position);
    const catchUp = (means: DeltaKind['means'], whole: string): void => {
      if (whole.startsWith(state.text)) this.delta(position, means, whole.slice(state.text.length), events);
    };
    const found = readFound(item);
    if (found) events.push({ type: 'search', found });
    if (isCall(item)) {
      if (state.callIndex === undefined) this.startCall(state, item, events);
      catchUp('tool-input', readCall(item).input);
    } else if (item.type === 'reasoning') {
      catchUp('reasoning', readReasoningText(item));
      events.push({ type: 'reasoning-end', signature: readSignature(item) });
    } else if (item.type === 'message') {
      let soFar = '';
      for (const part of objectsIn(item.content)) {
        const { means = 'text', field = 'text' } = KIND_OF_PART.get(part.type) ?? {};
        soFar += asString(part[field]) ?? '';
        catchUp(means, soFar);
      }
      this.phase = PHASE.exec(asString(item.phase) ?? '')?.[0] ?? this.phase;
      if (this.phase) this.phasedText += soFar;
    }
  }

  finish(response: JsonObject): Finish {
    const reason = finishReasonOf(response);
    return {
      type: 'finish',
      reason: reason === 'stop' && this.callCount > 0 ? 'tool_calls' : reason,
      usage: readUsage(response),
      phase: this.phase
        ? { name: this.phase, text: this.phasedText, hasCalls: this.callCount > 0 }
        : undefined,
      storedAs: response.store === false ? undefined : asString(response.id),
    };
  }

  private stateOf(position: unknown): ItemState {
    const state = this.items.get(position) ?? { text: '' };
    this.items.set(position, state);
    return state;
  }

  private startCall(state: ItemState, item: JsonObject, events: ProviderEvent[]): void {
    const { input: _input, ...call } = readCall(item);
    state.callIndex = this.callCount++;
    events.push({ ...call, index: state.callIndex });
  }
}

/** The body of the HTTP error that a failed response stands for; nothing for any other response. */
export function failureOf(response: JsonObject): JsonObject | undefined {
  if (response.error) return response.object === 'response' ? { error: response.error } : response;
  const hasFailed = response.status === 'failed' || response.status === 'cancelled';
  return hasFailed
    ? { error: { code: 'server_error', message: 'The response did not complete.' } }
    : undefined;
}
