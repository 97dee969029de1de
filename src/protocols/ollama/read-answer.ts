// A whole answer has the same shape as one line of a stream.
import { parseExact, stringifyExact, tryParseExact } from '../../base/json/exact';
import { asObject, asString, isObject, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import { mendArguments } from '../answer/argument-pieces';
import { MalformedCallError } from '../answer/unsound';
import type { ProviderEvent } from '../events';
import { type Frame, lineFrame } from '../framing';
import type { StreamReader, WholeReading } from '../protocol';
import { readFinish } from './ending';

/** Servers that imitate Ollama send the arguments as JSON text, or leave them out. */
function readArguments(sent: Json | undefined): JsonObject {
  const input = typeof sent === 'string' ? tryParseExact(mendArguments(sent.trim() || '{}')) : (sent ?? {});
  if (!isObject(input)) throw new MalformedCallError();
  return input;
}

export class ChatLineReader implements StreamReader {
  private readonly mintId: () => string;
  private readonly callIds = new Set<string>();

  constructor(mintId: () => string) {
    this.mintId = mintId;
  }

  read(frame: Frame, events: ProviderEvent[]): string {
    const line = parseExact(frame.data ?? '');
    if (!isObject(line)) throw new Error('A line of the stream is not a JSON object.');
    return this.readLine(line, events) ? lineFrame(line) : frame.text;
  }

  /** Only a line with `done` ends an answer. */
  end(): string {
    return '';
  }

  /** True when the line was repaired. */
  readLine(line: JsonObject, events: ProviderEvent[]): boolean {
    if (line.error) {
      events.push({ type: 'error', body: line });
      return false;
    }
    const message = asObject(line.message) ?? {};
    const thinking = asString(message.thinking);
    if (thinking) events.push({ type: 'reasoning', text: thinking });
    const text = asString(message.content);
    if (text) events.push({ type: 'text', text });
    const repairedCalls = objectsIn(message.tool_calls).filter((call) => this.readCall(call, events));
    if (line.done === true) events.push(readFinish(line, this.callIds.size > 0));
    if (text === undefined) line.message = { role: 'assistant', ...message, content: '' };
    return text === undefined || repairedCalls.length > 0;
  }

  /** True when the call was repaired. An id is optional here, so only other protocols get a new one. */
  private readCall(call: JsonObject, events: ProviderEvent[]): boolean {
    const called = asObject(call.function);
    const name = asString(called?.name);
    if (!called || !name) throw new MalformedCallError();
    const index = this.callIds.size;
    const providersId = asString(call.id);
    const id = providersId && !this.callIds.has(providersId) ? providersId : this.mintId();
    this.callIds.add(id);
    const sent = called.arguments;
    called.arguments = readArguments(sent);
    events.push(
      { type: 'tool-call', index, id, name },
      { type: 'tool-input', index, text: stringifyExact(called.arguments) },
    );
    return called.arguments !== sent;
  }
}

export function readAnswer(body: JsonObject, mintId: () => string): WholeReading {
  const lacksEnding = body.done === undefined && isObject(body.message);
  const line = lacksEnding ? { ...body, done: true, done_reason: body.done_reason ?? 'stop' } : body;
  const events: ProviderEvent[] = [];
  const wasRepaired = new ChatLineReader(mintId).readLine(line, events);
  return { events, repaired: wasRepaired || lacksEnding ? line : undefined };
}
