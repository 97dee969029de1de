import type { Quirks } from '../../config/presets/quirks';
import type { Conversation, Message, Part, Tool } from '../conversation';
import { rewrite } from '../parts';
import type { Destination } from '../protocol';
import { repairCalls } from './calls';
import { fitChatMessages } from './chat-messages';
import { dropBlanks, repairHistory } from './history';
import { fitIds } from './ids';
import { fitReasoning, type SignatureContext } from './reasoning';
import { fitRoles } from './roles';
import { fitSchema } from './schemas';
import { addSystemPrompt, fitSettings } from './settings';

function isOfToolsOrReasoning({ type }: Part): boolean {
  return type === 'tool-call' || type === 'tool-result' || type === 'reasoning';
}

function fitHistory(
  conversation: Conversation,
  destination: Destination,
  signatures: SignatureContext,
  isForwarded: boolean,
): Message[] {
  const { protocol, quirks } = destination;
  // When the provider holds the earlier turns, their calls and ids are not here to be checked.
  const isWhole = conversation.continues === undefined;
  const pairsByPlace = (protocol === 'openai-chat' && !quirks.strictHistory) || protocol === 'ollama';
  let { messages } = conversation;
  if (!isForwarded || protocol === 'anthropic') messages = dropBlanks(messages);
  else if (protocol === 'openai-chat') messages = fitChatMessages(messages, quirks);
  const isPlainChat =
    !quirks.reasoningField && !messages.some(({ parts }) => parts.some(isOfToolsOrReasoning));
  if (isPlainChat) return fitRoles(messages, quirks);
  if (isWhole) messages = repairHistory(messages, protocol === 'openai-responses');
  messages = repairCalls(messages, destination, isForwarded);
  messages = fitReasoning(messages, destination, signatures, isForwarded);
  if (isWhole) messages = fitIds(messages, quirks.toolIds ?? 'any', isForwarded && pairsByPlace);
  return fitRoles(messages, quirks);
}

/** A client's schemas suit the owner of its own protocol, so like to like only another provider's dialect counts. */
function dialectOf({ protocol, quirks }: Destination, isForwarded: boolean): Quirks['schemaDialect'] {
  if (quirks.schemaDialect || isForwarded || protocol === 'anthropic') return quirks.schemaDialect;
  return protocol === 'ollama' ? 'ollama' : 'openai';
}

function fitTools(tools: Tool[], destination: Destination, isForwarded: boolean): Tool[] {
  const dialect = dialectOf(destination, isForwarded);
  return rewrite(tools, (tool) => {
    const schema = tool.schema && fitSchema(tool.schema, dialect);
    return schema === tool.schema ? tool : { ...tool, schema };
  });
}

/**
 * Changes only what this target would reject, and gives the same object when that is nothing.
 * `isForwarded`: the client's own bytes carry the rest.
 */
export function fitConversation(
  conversation: Conversation,
  destination: Destination,
  signatures: SignatureContext,
  isForwarded: boolean,
): Conversation {
  const messages = fitHistory(conversation, destination, signatures, isForwarded);
  const tools = fitTools(conversation.tools, destination, isForwarded);
  const settings = fitSettings(conversation, destination);
  const isSame =
    messages === conversation.messages && tools === conversation.tools && settings === conversation.settings;
  return addSystemPrompt(isSame ? conversation : { ...conversation, messages, tools, settings }, destination);
}
