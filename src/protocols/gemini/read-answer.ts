// A whole answer has the same shape as one event of a stream.

import { parseBounded } from '../../base/json/bounds';
import { parseExact, stringifyExact, tryParseExact } from '../../base/json/exact';
import { asObject, asString, isObject, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import { mendArguments } from '../answer/argument-pieces';
import { checkPartCount, MalformedCallError } from '../answer/unsound';
import type { Signature } from '../conversation';
import type { FinishReason, ProviderEvent, Usage } from '../events';
import { type Frame, sseFrame } from '../framing';
import type { StreamReader, WholeReading } from '../protocol';
import { FINISH_WORDS, readEnding, readUsage } from './ending';
import { readFound } from './search';
import { readSignature } from './signatures';

/** Servers that imitate Gemini send the arguments as JSON text. */
function readArguments(sent: Json | undefined): JsonObject {
  const input = typeof sent === 'string' ? tryParseExact(mendArguments(sent.trim() || '{}')) : (sent ?? {});
  if (!isObject(input)) throw new MalformedCallError();
  return input;
}

/** Others come only when a client of this protocol asked for several, and pass through unread. */
function firstCandidate(chunk: JsonObject): JsonObject | undefined {
  return objectsIn(chunk.candidates).find(({ index }) => !index);
}

export class GeminiStreamReader implements StreamReader {
  private readonly mintId: () => string;
  private readonly callIds = new Set<string>();
  /** Those that came on text. They wait for its end, so that they don't cut it in two. */
  private signatures: Signature[] = [];
  private reason?: FinishReason;
  private usage?: Usage;

  constructor(mintId: () => string) {
    this.mintId = mintId;
  }

  /** Nothing but `data:` goes on, because one comment or `[DONE]` makes Gemini CLI lose the answer. */
  read({ data, text }: Frame, events: ProviderEvent[]): string {
    // Google writes an error in the middle of a stream as bare JSON.
    if (data === undefined && text.startsWith('{')) events.push({ type: 'error', body: text });
    if (!data) return '';
    if (data.startsWith('[DONE]')) return this.end(events);
    const chunk: Json = data.includes('"args"') ? parseExact(data) : parseBounded(data);
    if (!isObject(chunk)) throw new Error('An event of the stream is not a JSON object.');
    const wasRepaired = this.readChunk(chunk, events);
    return wasRepaired || data.includes('\n') ? sseFrame(chunk) : `data: ${data}\n\n`;
  }

  /** There is no end marker, and usage or even more text can follow a finish reason. */
  end(events: ProviderEvent[]): string {
    if (!this.reason) return '';
    this.releaseSignatures(events);
    const reason = this.reason === 'stop' && this.callIds.size > 0 ? 'tool_calls' : this.reason;
    events.push({ type: 'finish', reason, usage: this.usage });
    return '';
  }

  /** True when the chunk was repaired. */
  readChunk(chunk: JsonObject, events: ProviderEvent[]): boolean {
    if (chunk.error) {
      events.push({ type: 'error', body: chunk });
      return false;
    }
    this.usage = readUsage(asObject(chunk.usageMetadata)) ?? this.usage;
    if (asObject(chunk.promptFeedback)?.blockReason) this.reason = 'content_filter';
    const candidate = firstCandidate(chunk);
    const word = asString(candidate?.finishReason);
    if (word && word !== 'FINISH_REASON_UNSPECIFIED') this.reason = readEnding(word);
    const found = readFound(candidate);
    if (found) events.push({ type: 'search', found });
    const parts = objectsIn(asObject(candidate?.content)?.parts);
    return parts.filter((part) => this.readPart(part, events)).length > 0;
  }

  private readPart(part: JsonObject, events: ProviderEvent[]): boolean {
    const signature = readSignature(part);
    if (part.functionCall) return this.readCall(asObject(part.functionCall) ?? {}, signature, events);
    const text = asString(part.text);
    if (text) events.push({ type: part.thought ? 'reasoning' : 'text', text });
    else if (text === undefined) events.push({ type: 'progress' });
    if (signature && part.thought) events.push({ type: 'reasoning-end', signature });
    else if (signature) checkPartCount(this.signatures.push(signature));
    return false;
  }

  /** An id is optional here, so only other protocols get a new one. */
  private readCall(called: JsonObject, signature: Signature | undefined, events: ProviderEvent[]): boolean {
    const name = asString(called.name);
    if (!name) throw new MalformedCallError();
    const index = this.callIds.size;
    const providersId = asString(called.id);
    const id = providersId && !this.callIds.has(providersId) ? providersId : this.mintId();
    this.callIds.add(id);
    const sent = called.args;
    called.args = readArguments(sent);
    this.releaseSignatures(events);
    events.push(
      { type: 'tool-call', index, id, name, signature },
      { type: 'tool-input', index, text: stringifyExact(called.args) },
    );
    return called.args !== sent;
  }

  private releaseSignatures(events: ProviderEvent[]): void {
    for (const signature of this.signatures) events.push({ type: 'reasoning-end', signature });
    this.signatures = [];
  }
}

export function readAnswer(body: JsonObject, mintId: () => string): WholeReading {
  const candidate = firstCandidate(body);
  const lacksEnding = candidate && !candidate.finishReason && isObject(candidate.content);
  if (lacksEnding) candidate.finishReason = FINISH_WORDS.stop;
  const events: ProviderEvent[] = [];
  const reader = new GeminiStreamReader(mintId);
  const wasRepaired = reader.readChunk(body, events);
  reader.end(events);
  return { events, repaired: wasRepaired || lacksEnding ? body : undefined };
}
