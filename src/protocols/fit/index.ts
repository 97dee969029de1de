import type { Conversation } from '../conversation';
import { rewrite } from '../parts';
import type { Destination } from '../protocol';
import { dropBlanks, repairHistory } from './history';
import { fitIds } from './ids';
import { fitReasoning, type SealContext } from './reasoning';
import { fitRoles } from './roles';
import { fitSchema } from './schemas';
import { addSystemPrompt, fitSettings } from './settings';

/** Changes only what this target would reject. `isForwarded`: the client's own bytes carry the rest. */
export function fitConversation(
  conversation: Conversation,
  destination: Destination,
  seals: SealContext,
  isForwarded: boolean,
): Conversation {
  const { protocol, quirks } = destination;
  // When the provider holds the earlier turns, their calls and ids are not here to be checked.
  const isWhole = conversation.continues === undefined;
  let { messages } = conversation;
  if (!isForwarded || protocol === 'anthropic') messages = dropBlanks(messages);
  if (isWhole) messages = repairHistory(messages, protocol === 'openai-responses');
  messages = fitReasoning(messages, destination, seals, isForwarded);
  if (isWhole) messages = fitIds(messages, quirks.toolIds ?? 'any');
  messages = fitRoles(messages, quirks);
  const tools = rewrite(conversation.tools, (tool) => {
    const schema = tool.schema && fitSchema(tool.schema, quirks.schemaDialect);
    return schema === tool.schema ? tool : { ...tool, schema };
  });
  const settings = fitSettings(conversation, destination);
  return addSystemPrompt({ ...conversation, messages, tools, settings }, destination);
}
