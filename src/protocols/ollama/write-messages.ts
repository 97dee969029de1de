import type { JsonObject } from '../../base/json/value';
import { InexpressibleError } from '../client-error';
import type { Message, Part, ToolCallPart, ToolResultPart } from '../conversation';
import { inputAsObject, joinReasoning, joinText, partsOfType, writeJoinedText } from '../parts';

function writeContent(parts: Part[]): JsonObject {
  if (parts.some((part) => part.type === 'document')) throw new InexpressibleError('a document');
  const images = partsOfType(parts, 'image').map(({ source }) => {
    if ('url' in source) throw new InexpressibleError('an image given by its URL');
    return source.base64;
  });
  return { content: writeJoinedText(parts), images: images.length > 0 ? images : undefined };
}

export function writeToolCall(call: ToolCallPart, index: number): JsonObject {
  return { id: call.id, function: { index, name: call.name, arguments: inputAsObject(call) } };
}

function writeAssistant({ parts, wire }: Message): JsonObject {
  const calls = partsOfType(parts, 'tool-call').map(writeToolCall);
  return {
    ...wire,
    role: 'assistant',
    ...writeContent(parts),
    thinking: joinReasoning(parts) || undefined,
    tool_calls: calls.length > 0 ? calls : undefined,
  };
}

function writeToolResult({ callId, content, isError, wire }: ToolResultPart, name?: string): JsonObject {
  if (wire) return wire.tool_call_id ? { ...wire, tool_call_id: callId } : wire;
  const written = writeContent(content);
  if (isError) written.content = `Error: ${joinText(content)}`;
  return { role: 'tool', ...written, tool_name: name, tool_call_id: callId };
}

/** Chat templates show a result under its tool's name, which `toolNames` gives by call id. */
export function writeMessage(message: Message, toolNames?: ReadonlyMap<string, string>): JsonObject[] {
  if (message.role === 'assistant') return [writeAssistant(message)];
  const results = partsOfType(message.parts, 'tool-result');
  const rest = message.parts.filter((part) => part.type !== 'tool-result');
  return [
    ...results.map((result) => writeToolResult(result, toolNames?.get(result.callId))),
    ...(rest.length > 0 ? [{ ...message.wire, role: message.role, ...writeContent(rest) }] : []),
  ];
}

export function forwardMessage(message: Message): JsonObject[] {
  return writeMessage(message);
}
