import type { Quirks } from '../../config/presets/quirks';
import type { Conversation, Message, Part, Tool } from '../conversation';
import { rewrite } from '../parts';
import type { Destination } from '../protocol';
import { PROTOCOLS } from '../registry';
import { repairCalls } from './calls';
import { dropBlanks, repairHistory } from './history';
import { fitIds } from './ids';
import { restorePhases } from './phases';
import { withPlainHistory } from './plain-history';
import { fitReasoning, type SignatureContext } from './reasoning';
import { fitRoles } from './roles';
import { fitSchema, plainSchemaOf } from './schemas';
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
  const { rules } = PROTOCOLS[protocol].provider;
  let { messages } = conversation;
  messages = isForwarded ? rules.tidyForwarded(messages, quirks) : dropBlanks(messages);
  if (!isForwarded && rules.signatureFormats.includes('responses-id'))
    messages = restorePhases(messages, signatures);
  const isPlainChat =
    !quirks.reasoningField && !messages.some(({ parts }) => parts.some(isOfToolsOrReasoning));
  if (isPlainChat) return fitRoles(messages, quirks);
  if (isWhole) messages = repairHistory(messages, rules.splitsTurns);
  messages = repairCalls(messages, destination, isForwarded);
  messages = fitReasoning(messages, destination, signatures, isForwarded);
  const takesReusedIds = isForwarded && rules.pairsResultsByPlace(quirks);
  if (isWhole) messages = fitIds(messages, quirks.toolIds ?? 'any', takesReusedIds);
  return fitRoles(messages, quirks);
}

/** A client's schemas suit the owner of its own protocol, so like to like only another provider's dialect counts. */
function dialectOf({ protocol, quirks }: Destination, isForwarded: boolean): Quirks['schemaDialect'] {
  if (quirks.schemaDialect || isForwarded) return quirks.schemaDialect;
  return PROTOCOLS[protocol].provider.rules.schemaDialect;
}

function fitTools(tools: Tool[], destination: Destination, isForwarded: boolean): Tool[] {
  const dialect = dialectOf(destination, isForwarded);
  return rewrite(tools, (tool) => {
    const plain = destination.quirks.plainSchemas ? plainSchemaOf(tool) : tool.schema;
    const schema = plain && fitSchema(plain, dialect);
    return schema === tool.schema ? tool : { ...tool, schema };
  });
}

/**
 * Changes only what this target would reject, and gives the same object when that is nothing.
 * `isForwarded`: the client's own bytes carry the rest.
 */
export function fitConversation(
  given: Conversation,
  destination: Destination,
  signatures: SignatureContext,
  isForwarded: boolean,
): Conversation {
  const conversation = withPlainHistory(given, destination.quirks);
  const messages = fitHistory(conversation, destination, signatures, isForwarded);
  const tools = fitTools(conversation.tools, destination, isForwarded);
  const settings = fitSettings(conversation, destination);
  const isSame =
    messages === conversation.messages && tools === conversation.tools && settings === conversation.settings;
  const fitted = isSame ? conversation : { ...conversation, messages, tools, settings };
  return addSystemPrompt(fitted, destination.systemPrompt, PROTOCOLS[destination.protocol].provider.rules);
}
