import { asString, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import type { FinishReason, ProviderEvent } from '../events';
import { ToolCallReader } from './read-tool-calls';
import { readDetailSignature, readThoughtSignature } from './signatures';

/** Endings that say that the model was stopped before it was done. */
export const EARLY_ENDINGS = new Map<string, FinishReason>([
  ['length', 'length'],
  ['max_tokens', 'length'],
  ['model_length', 'length'],
  ['model_context_window_exceeded', 'length'],
  ['content_filter', 'content_filter'],
  ['sensitive', 'content_filter'],
]);

/** Endings by which some providers report that they failed. */
export const FAILED_ENDINGS = new Set(['error', 'network_error', 'insufficient_system_resource', 'abort']);

function textOf(pieces: Json | undefined): string {
  return (
    asString(pieces) ??
    objectsIn(pieces)
      .map((piece) => asString(piece.text) ?? '')
      .join('')
  );
}

/** Reads one choice of an answer, streamed or whole, and repairs in place what departs from the protocol. */
export class ChoiceReader {
  readonly calls: ToolCallReader;
  finishReason?: FinishReason;
  hasOutput = false;
  private wasRepaired = false;
  private hasRole = false;

  constructor(mintId: () => string) {
    this.calls = new ToolCallReader(mintId, (holder, key, value) => this.repair(holder, key, value));
  }

  repair(holder: JsonObject, key: string, value: Json | undefined): void {
    if (holder[key] === value) return;
    holder[key] = value;
    this.wasRepaired = true;
  }

  /** Whether anything was repaired since the last time that this was asked. */
  takeRepaired(): boolean {
    const { wasRepaired } = this;
    this.wasRepaired = false;
    return wasRepaired;
  }

  /** Reads a delta or a whole message, apart from its tool calls. */
  readContent(message: JsonObject, events: ProviderEvent[]): void {
    if (!this.hasRole && message.role !== 'assistant') this.repair(message, 'role', 'assistant');
    this.hasRole = true;
    if (Array.isArray(message.content)) this.flattenContent(message);
    const before = events.length;
    this.readReasoning(message, events);
    const text = asString(message.content);
    if (text) events.push({ type: 'text', text });
    const refusal = asString(message.refusal);
    if (refusal) events.push({ type: 'refusal', text: refusal });
    if (message.function_call || message.audio) events.push({ type: 'progress' });
    this.hasOutput ||= events.length > before;
  }

  /** A stop after a tool call becomes `tool_calls`, or an agent that checks the reason never runs the tool. */
  readEnding(choice: JsonObject, ending: string, events: ProviderEvent[]): void {
    if (FAILED_ENDINGS.has(ending) || (this.calls.hasNamelessCall && !EARLY_ENDINGS.has(ending))) {
      const message = FAILED_ENDINGS.has(ending)
        ? `The answer ended with "${ending}".`
        : 'A tool call has no name.';
      events.push({ type: 'error', body: choice.error ? { error: choice.error } : { error: { message } } });
      return;
    }
    this.finishReason = EARLY_ENDINGS.get(ending) ?? (this.calls.count > 0 ? 'tool_calls' : 'stop');
    this.repair(choice, 'finish_reason', ending === 'function_call' ? ending : this.finishReason);
  }

  private readReasoning(message: JsonObject, events: ProviderEvent[]): void {
    const text = asString(message.reasoning_content) || asString(message.reasoning);
    if (text) events.push({ type: 'reasoning', text });
    for (const detail of objectsIn(message.reasoning_details)) {
      const detailText = asString(detail.text) || asString(detail.summary);
      if (detailText && !text) events.push({ type: 'reasoning', text: detailText });
      const signature = readDetailSignature(detail);
      if (signature) events.push({ type: 'reasoning-end', signature });
    }
    const signature = readThoughtSignature(message);
    if (signature) events.push({ type: 'reasoning-end', signature });
  }

  /** Mistral sends typed pieces where the protocol has a string. */
  private flattenContent(message: JsonObject): void {
    const pieces = objectsIn(message.content);
    const reasoning = pieces.map((piece) => textOf(piece.thinking)).join('');
    if (reasoning) this.repair(message, 'reasoning_content', reasoning);
    this.repair(message, 'content', textOf(pieces));
  }
}
