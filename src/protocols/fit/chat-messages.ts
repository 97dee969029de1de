// Chat clients send an answer back as they got it, with fields and blanks that another provider rejects.
import { isAbsent, type JsonObject } from '../../base/json/value';
import type { Quirks } from '../../config/presets/quirks';
import type { Message, Part } from '../conversation';
import { rewrite } from '../parts';
import { dropBlanks } from './history';

/** Reasoning and signatures are among them, because they are fitted by rules of their own. */
const STANDARD_FIELDS = new Set([
  ...['role', 'content', 'name', 'tool_calls', 'tool_call_id', 'function_call', 'prefix'],
  ...['reasoning', 'reasoning_content', 'extra_content'],
]);

function standardFieldsOf(wire: JsonObject | undefined): JsonObject | undefined {
  if (!wire || Object.keys(wire).every((field) => STANDARD_FIELDS.has(field))) return wire;
  return Object.fromEntries(Object.entries(wire).filter(([field]) => STANDARD_FIELDS.has(field)));
}

/** A result is a whole message on the wire, and reasoning with JSON of its own came in a field of OpenRouter's. */
function standardPart(part: Part): Part {
  if (part.type === 'reasoning' && part.wire) return { ...part, wire: undefined };
  const wire = part.type === 'tool-result' ? standardFieldsOf(part.wire) : part.wire;
  return wire && wire !== part.wire ? { ...part, wire } : part;
}

function standardMessage(message: Message): Message {
  const wire = standardFieldsOf(message.wire);
  const parts = rewrite(message.parts, standardPart);
  return wire === message.wire && parts === message.parts ? message : { ...message, parts, wire };
}

/** An interrupted answer leaves one. */
function isEmptyAnswer({ role, parts, wire }: Message): boolean {
  const onlyThinks = role === 'assistant' && parts.every((part) => part.type === 'reasoning');
  return onlyThinks && [wire?.content, wire?.audio, wire?.function_call].every(isAbsent);
}

/** Like to like only. */
export function fitChatMessages(messages: Message[], quirks: Quirks): Message[] {
  const spoken = rewrite(messages, (message) => (isEmptyAnswer(message) ? [] : message));
  return quirks.strictHistory ? dropBlanks(rewrite(spoken, standardMessage)) : spoken;
}
