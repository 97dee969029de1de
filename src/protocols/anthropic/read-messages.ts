import { asObject, asString, isObject, type Json, type JsonObject } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Message, Part } from '../conversation';
import { contentParts } from '../parts';
import { type Losses, readContentBlock } from './read-content';
import { readSignature } from './signatures';

function readBlock(wire: JsonObject, losses: Losses): Part {
  switch (wire.type) {
    case 'thinking':
    case 'redacted_thinking':
      return { type: 'reasoning', text: asString(wire.thinking) ?? '', signature: readSignature(wire), wire };
    case 'tool_use':
      return {
        type: 'tool-call',
        id: asString(wire.id) ?? '',
        name: asString(wire.name) ?? '',
        input: asObject(wire.input) ?? asString(wire.input) ?? '',
        wire,
      };
    case 'tool_result':
      return {
        type: 'tool-result',
        callId: asString(wire.tool_use_id) ?? '',
        content: contentParts(wire, 'content', (block) => readContentBlock(block, losses)),
        isError: wire.is_error === true,
        wire,
      };
    default:
      return readContentBlock(wire, losses);
  }
}

/** A system message that shows the model nothing is native, so that only its own protocol is sent it. */
function isSilent(wire: JsonObject, parts: Part[], isBeforeUser: boolean): boolean {
  const onlySetsEffort = parts.length === 0 && isObject(wire.output_config);
  return onlySetsEffort || (wire.clear_at === 'next_user_message' && isBeforeUser);
}

export function readMessages(history: Json[], losses: Losses): Message[] {
  const lastUser = history.findLastIndex((wire) => asObject(wire)?.role === 'user');
  return history.map((wire, index): Message => {
    const role = asObject(wire)?.role;
    if (!isObject(wire) || (role !== 'user' && role !== 'assistant' && role !== 'system')) {
      const param = `messages[${index}]`;
      throw invalidRequest(`${param} must be an object whose "role" is user, assistant or system.`, param);
    }
    const parts = contentParts(wire, 'content', (block) => readBlock(block, losses));
    const showsNothing = role === 'system' && isSilent(wire, parts, index < lastUser);
    return { role, parts: showsNothing ? [{ type: 'native', wire }] : parts, wire };
  });
}
