import {
  asObject,
  asString,
  isAbsent,
  isObject,
  type Json,
  type JsonObject,
  objectsIn,
  stringsIn,
} from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { ContentPart, ImagePart, Message, Part, ToolCallPart } from '../conversation';
import { imageTypeOf } from '../image-type';
import { longTextPart, sourceFromUrl, textPart } from '../parts';

/** Ollama's images are bare base64. */
function readImage(base64: string): ImagePart {
  if (base64.startsWith('data:')) return { type: 'image', source: sourceFromUrl(base64) };
  return { type: 'image', source: { mediaType: imageTypeOf(base64) ?? 'image/png', base64 } };
}

function readContent(wire: JsonObject, param: string): ContentPart[] {
  const images = stringsIn(wire.images).map(readImage);
  const long = longTextPart(wire, 'content');
  if (long) return [long, ...images];
  const { content } = wire;
  if (!isAbsent(content) && typeof content !== 'string') {
    throw invalidRequest(`${param}.content must be a string. Images go in "images".`, `${param}.content`);
  }
  return content ? [textPart(content), ...images] : images;
}

/** A call with no id gets one from its place, which stays the same as the conversation grows. */
function readToolCall(wire: JsonObject, place: string): ToolCallPart {
  const called = asObject(wire.function) ?? {};
  return {
    type: 'tool-call',
    id: asString(wire.id) || `call_${place}`,
    name: asString(called.name) ?? '',
    input: asObject(called.arguments) ?? asString(called.arguments) ?? {},
    wire,
  };
}

/** A result names its call by id, by tool, or not at all. The call is taken off `unanswered`. */
function takeCallId(result: JsonObject, unanswered: ToolCallPart[]): string {
  const id = asString(result.tool_call_id);
  const name = asString(result.tool_name) || asString(result.name);
  const candidates = id ? unanswered.filter((call) => !call.wire?.id) : unanswered;
  const call =
    unanswered.find((one) => one.id === id) ?? candidates.find((one) => one.name === name) ?? candidates[0];
  if (call) unanswered.splice(unanswered.indexOf(call), 1);
  return call?.id ?? id ?? '';
}

export function readMessages(history: Json[], untranslatable: string[]): Message[] {
  let unanswered: ToolCallPart[] = [];
  let previousRole = '';
  return history.map((wire, index): Message => {
    const param = `messages[${index}]`;
    if (!isObject(wire) || typeof wire.role !== 'string') {
      throw invalidRequest(`${param} must be an object with a "role".`, param);
    }
    const role = wire.role.toLowerCase();
    const content = readContent(wire, param);
    if (role === 'assistant' && previousRole !== role) unanswered = [];
    previousRole = role;
    if (role === 'system' || role === 'developer' || role === 'user') return { role, parts: content, wire };
    if (role === 'tool') {
      const callId = takeCallId(wire, unanswered);
      return { role: 'user', parts: [{ type: 'tool-result', callId, content, wire }] };
    }
    if (role !== 'assistant') {
      untranslatable.push(`the role ${role.slice(0, 40)}`);
      return { role: 'user', parts: content, wire };
    }
    const calls = objectsIn(wire.tool_calls).map((call, place) => readToolCall(call, `${index}_${place}`));
    for (const call of calls) unanswered.push(call);
    const thinking = asString(wire.thinking);
    const reasoning: Part[] = thinking ? [{ type: 'reasoning', text: thinking }] : [];
    return { role, parts: [...reasoning, ...content, ...calls], wire };
  });
}
