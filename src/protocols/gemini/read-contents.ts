// Reads a request's history.
import { stringifyExact } from '../../base/json/exact';
import { asObject, asString, isAbsent, isObject, type Json, type JsonObject } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Message, Part, TextPart, ToolCallPart, ToolResultPart } from '../conversation';
import { longTextPart, textPart } from '../parts';
import { idFromPlace, sentId } from './call-ids';
import { listField, objectField } from './fields';
import { type Losses, readContentPart } from './read-content';
import { readSignature } from './signatures';

/** A result must be an object, so clients wrap plain text in one of these. */
const WRAPPERS = new Set(['output', 'result', 'content', 'error']);

function readResponse(response: Json = {}): TextPart {
  if (!isObject(response)) return textPart(asString(response) ?? stringifyExact(response));
  const [key = '', ...others] = Object.keys(response);
  if (others.length > 0 || !WRAPPERS.has(key)) return textPart(stringifyExact(response));
  return longTextPart(response, key) ?? textPart(asString(response[key]) ?? stringifyExact(response));
}

class HistoryReader {
  private readonly losses: Losses;
  private unanswered: ToolCallPart[] = [];
  private wasModel = false;

  constructor(losses: Losses) {
    this.losses = losses;
  }

  readEntry(wire: Json, entry: number): Message {
    const param = `contents[${entry}]`;
    if (!isObject(wire) || isAbsent(wire.parts ?? wire.role)) {
      throw invalidRequest(`${param} must be an object with "parts".`, param);
    }
    const role = asString(wire.role)?.toLowerCase();
    const isModel = role === 'model' || role === 'assistant';
    if (isModel && !this.wasModel) this.unanswered = [];
    this.wasModel = isModel;
    const sent = listField(wire, 'parts');
    if (!isModel) return { role: 'user', parts: this.readUserParts(sent), wire };
    const parts = sent.flatMap((part, place) => this.readModelPart(part, idFromPlace(entry, place)));
    return { role: 'assistant', parts, wire };
  }

  /** Results come first, as other protocols want them. Gemini CLI puts an image after the result that it belongs to. */
  private readUserParts(sent: JsonObject[]): Part[] {
    const results: Part[] = [];
    const others: Part[] = [];
    for (const wire of sent) {
      const result = objectField(wire, 'functionResponse');
      if (result) results.push(this.readResult(result, wire));
      else others.push(readContentPart(wire, this.losses));
    }
    return results.concat(others);
  }

  private readModelPart(wire: JsonObject, idIfNone: string): Part[] {
    const signature = readSignature(wire);
    const called = objectField(wire, 'functionCall');
    if (called) {
      const id = asString(called.id) || idIfNone;
      const name = asString(called.name) ?? '';
      const input = asObject(called.args) ?? {};
      const call: ToolCallPart = { type: 'tool-call', id, name, input, signature, wire };
      this.unanswered.push(call);
      return [call];
    }
    if (wire.thought === true)
      return [{ type: 'reasoning', text: asString(wire.text) ?? '', signature, wire }];
    const content = readContentPart(wire, this.losses);
    return signature ? [{ type: 'reasoning', text: '', signature }, content] : [content];
  }

  private readResult(result: JsonObject, wire: JsonObject): ToolResultPart {
    const id = asString(result.id);
    const name = asString(result.name);
    const call = this.takeCall(id, name);
    const media = listField(result, 'parts').map((part) => readContentPart(part, this.losses));
    return {
      type: 'tool-result',
      callId: call?.id ?? id ?? '',
      toolName: call?.name ?? name,
      content: [readResponse(result.response), ...media],
      isError: Boolean(asObject(result.response)?.error),
      wire,
    };
  }

  /** A result names its call by id, or only by its tool. Some clients give an id to just one of the two. */
  private takeCall(id: string | undefined, name: string | undefined): ToolCallPart | undefined {
    const { unanswered } = this;
    const candidates = id ? unanswered.filter((call) => !sentId(call.id)) : unanswered;
    const call = unanswered.find((one) => one.id === id) ?? candidates.find((one) => one.name === name);
    if (call) unanswered.splice(unanswered.indexOf(call), 1);
    return call;
  }
}

export function readContents(contents: Json[], losses: Losses): Message[] {
  const reader = new HistoryReader(losses);
  return contents.map((wire, entry) => reader.readEntry(wire, entry));
}
