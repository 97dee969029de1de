// A model may call a tool by a name that no tool has, or be cut off inside its arguments. Clients keep such
// calls, and some providers then reject every later request of that conversation.
import { tryParseExact } from '../../base/json/exact';
import { isObject } from '../../base/json/value';
import type { Message, Part, ToolCallPart } from '../conversation';
import { inputAsObject, rewrite, rewriteParts } from '../parts';
import type { Destination } from '../protocol';
import { PROTOCOLS } from '../registry';
import { acceptedName } from './tools';

function repairInput(call: ToolCallPart, needsObject: boolean): ToolCallPart['input'] {
  const { input, freeform } = call;
  if (freeform || typeof input !== 'string') return input;
  if (input.trim() === '' || (needsObject && input === 'null')) return '{}';
  return needsObject && !isObject(tryParseExact(input)) ? inputAsObject(call) : input;
}

export function repairCalls(
  messages: Message[],
  { protocol, quirks }: Destination,
  isForwarded: boolean,
): Message[] {
  // Other protocols have no way to write arguments that are not an object.
  const { hasTextArguments } = PROTOCOLS[protocol].provider.rules;
  const needsObject = hasTextArguments && (!isForwarded || quirks.strictHistory === true);
  const repairName = (name: string): string => acceptedName(name || 'unknown_tool', quirks);
  const repair = (part: Part): Part => {
    if (part.type === 'tool-result' && part.toolName !== undefined) {
      const toolName = repairName(part.toolName);
      return toolName === part.toolName ? part : { ...part, toolName };
    }
    if (part.type !== 'tool-call') return part;
    const name = repairName(part.name);
    const input = repairInput(part, needsObject);
    return name === part.name && input === part.input ? part : { ...part, name, input };
  };
  return rewrite(messages, (message) => rewriteParts(message, repair));
}
