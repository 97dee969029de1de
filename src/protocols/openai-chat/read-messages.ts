import { asObject, asString, isObject, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { ContentPart, Message, Part, ReasoningPart, ToolCallPart } from '../conversation';
import { contentParts, longTextPart, sourceFromUrl } from '../parts';
import {
  readDetailSignature,
  readMessageSignature,
  readReasoningText,
  readThoughtSignature,
} from './signatures';

function readContentPart(wire: JsonObject, untranslatable: string[]): ContentPart {
  const long = longTextPart(wire, 'text', wire);
  if (long) return long;
  const text = asString(wire.text) ?? asString(wire.refusal);
  if (text !== undefined) return { type: 'text', text, wire };
  const image = asObject(wire.image_url);
  const url = asString(image?.url) ?? asString(wire.image_url);
  if (url) return { type: 'image', source: sourceFromUrl(url), detail: asString(image?.detail), wire };
  const link = asString(wire.document_url);
  if (link)
    return { type: 'document', source: sourceFromUrl(link), name: asString(wire.document_name), wire };
  const file = asObject(wire.file);
  const data = asString(file?.file_data);
  if (data) {
    const source = data.startsWith('data:')
      ? sourceFromUrl(data)
      : { mediaType: 'application/pdf', base64: data };
    return { type: 'document', source, name: asString(file?.filename), wire };
  }
  untranslatable.push(file ? 'a file id' : `content of type ${asString(wire.type)?.slice(0, 40)}`);
  return { type: 'native', wire };
}

function readContent(message: JsonObject, key: string, untranslatable: string[]): ContentPart[] {
  return contentParts(message, key, (wire) => readContentPart(wire, untranslatable));
}

/** Mistral returns its reasoning as a piece of the content, and takes it back there. Other protocols can do without it. */
function readSaid(message: JsonObject, untranslatable: string[]): Part[] {
  return contentParts(message, 'content', (wire): Part => {
    return wire.type === 'thinking' ? { type: 'native', wire } : readContentPart(wire, untranslatable);
  });
}

function readToolCall(wire: JsonObject): ToolCallPart {
  const custom = asObject(wire.custom);
  const called = custom ?? asObject(wire.function);
  const input = custom ? custom.input : called?.arguments;
  return {
    type: 'tool-call',
    id: asString(wire.id) ?? '',
    name: asString(called?.name) ?? '',
    input: asObject(input) ?? asString(input) ?? '',
    freeform: custom && true,
    signature: readThoughtSignature(wire),
    wire,
  };
}

function readReasoning(message: JsonObject): ReasoningPart[] {
  const parts: ReasoningPart[] = objectsIn(message.reasoning_details).map((detail) => ({
    type: 'reasoning',
    text: asString(detail.text) ?? asString(detail.summary) ?? '',
    signature: readDetailSignature(detail),
    wire: detail,
  }));
  const text = readReasoningText(message) ?? asString(message.reasoning_content);
  const signature = readMessageSignature(message);
  if (signature?.format === 'copilot') return [{ type: 'reasoning', text: text ?? '', signature }];
  if (text !== undefined && parts.every((part) => part.text === ''))
    parts.unshift({ type: 'reasoning', text });
  return signature ? [...parts, { type: 'reasoning', text: '', signature }] : parts;
}

export function readMessage(wire: Json, index: number, untranslatable: string[]): Message {
  if (!isObject(wire) || typeof wire.role !== 'string') {
    const param = `messages[${index}]`;
    throw invalidRequest(`${param} must be an object with a "role".`, param);
  }
  const { role } = wire;
  if (role === 'system' || role === 'developer' || role === 'user')
    return { role, parts: readContent(wire, 'content', untranslatable), wire };
  if (role === 'tool') {
    const callId = asString(wire.tool_call_id) ?? '';
    const content = readContent(wire, 'content', untranslatable);
    return { role: 'user', parts: [{ type: 'tool-result', callId, content, wire }] };
  }
  if (role !== 'assistant' || wire.function_call) {
    untranslatable.push(role === 'assistant' ? 'function_call' : `the role ${role.slice(0, 40)}`);
  }
  const content = readSaid(wire, untranslatable);
  const said = content.length > 0 ? content : readContent(wire, 'refusal', untranslatable);
  const parts: Part[] = [...readReasoning(wire), ...said, ...objectsIn(wire.tool_calls).map(readToolCall)];
  return { role: role === 'assistant' ? role : 'user', parts, wire };
}
