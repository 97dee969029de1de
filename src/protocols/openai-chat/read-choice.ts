import { stringifyExact } from '../../base/json/exact';
import { asString, isAbsent, isObject, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import { failedEnding, isCutShort, meaningOfEnding } from '../answer/endings';
import { MalformedCallError, UnsoundAnswerError } from '../answer/unsound';
import type { FinishReason, ProviderEvent } from '../events';
import { ToolCallReader } from './read-tool-calls';
import { readFound } from './search';
import { readDetailSignature, readMessageSignature, readReasoningText } from './signatures';

function isPiece(item: Json): boolean {
  return isObject(item) && (typeof item.type === 'string' || typeof item.text === 'string');
}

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
    if (typeof message.content !== 'string' && !isAbsent(message.content)) this.makeContentText(message);
    const before = events.length;
    this.readReasoning(message, events);
    const text = asString(message.content);
    if (text) events.push({ type: 'text', text });
    const refusal = asString(message.refusal);
    if (refusal) events.push({ type: 'refusal', text: refusal });
    if (message.function_call || message.audio) events.push({ type: 'progress' });
    this.hasOutput ||= events.length > before;
    const found = message.annotations ? readFound(message) : undefined;
    if (found) events.push({ type: 'search', found });
  }

  /**
   * A stop after a tool call becomes `tool_calls`, or an agent that checks the reason never runs the tool.
   * Throws `UnsoundAnswerError`.
   */
  readEnding(choice: JsonObject, ending: string, events: ProviderEvent[]): void {
    const meaning = meaningOfEnding(ending);
    const hasCalls = this.calls.count > 0;
    const isEmpty = !this.hasOutput && !hasCalls;
    if (meaning === 'failed' && choice.error) {
      events.push({ type: 'error', body: { error: choice.error } });
      return;
    }
    if (meaning === 'failed' || (meaning === 'unknown' && isEmpty)) throw failedEnding(ending);
    if (isEmpty && ending === 'tool_calls') throw new MalformedCallError();
    // A gateway may say `stop`, and tell beside it what its own provider said.
    const original = asString(choice.native_finish_reason);
    if (original && !hasCalls && meaningOfEnding(original) === 'failed') throw failedEnding(original);
    if (this.calls.hasNamelessCall && !isCutShort(meaning))
      throw new UnsoundAnswerError('A tool call has no name');
    const stop = hasCalls ? 'tool_calls' : 'stop';
    this.finishReason = isCutShort(meaning) ? meaning : stop;
    this.repair(choice, 'finish_reason', ending === 'function_call' ? ending : this.finishReason);
  }

  private readReasoning(message: JsonObject, events: ProviderEvent[]): void {
    const text = readReasoningText(message);
    if (text) events.push({ type: 'reasoning', text });
    for (const detail of objectsIn(message.reasoning_details)) {
      const detailText = asString(detail.text) || asString(detail.summary);
      if (detailText && !text) events.push({ type: 'reasoning', text: detailText });
      const signature = readDetailSignature(detail);
      if (signature) events.push({ type: 'reasoning-end', signature });
    }
    const signature = readMessageSignature(message);
    if (signature) events.push({ type: 'reasoning-end', signature });
  }

  /** Where the protocol has a string, Mistral sends typed pieces, and Cloudflare the value of JSON text. */
  private makeContentText(message: JsonObject): void {
    const { content = null } = message;
    if (!Array.isArray(content) || !content.every(isPiece)) {
      this.repair(message, 'content', stringifyExact(content));
      return;
    }
    const pieces = objectsIn(content);
    const reasoning = pieces.map((piece) => textOf(piece.thinking)).join('');
    if (reasoning) this.repair(message, 'reasoning_content', reasoning);
    this.repair(message, 'content', textOf(pieces));
  }
}
