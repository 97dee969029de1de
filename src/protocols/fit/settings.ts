import type { Conversation, Settings } from '../conversation';
import { forcesTool } from '../instructions';
import { isSystem, textPart } from '../parts';
import type { ConversationRules, Destination } from '../protocol';

export const NO_OVERRIDES: Destination['overrides'] = {};

function mustNotThink({ tools, toolChoice }: Conversation, { quirks }: Destination): boolean {
  return Boolean(
    (forcesTool(toolChoice) && quirks.noForcedToolWhileThinking) ||
      (tools.length > 0 && quirks.noToolsWhileThinking),
  );
}

/** The lower of the limit in the config and the one that the target has stated. */
export function outputLimitOf({ maxOutput, quirks }: Destination): number | undefined {
  return maxOutput && quirks.maxOutput
    ? Math.min(maxOutput, quirks.maxOutput)
    : (maxOutput ?? quirks.maxOutput);
}

function withOverrides(settings: Settings, overrides: Destination['overrides']): Settings {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return { ...settings, ...Object.fromEntries(given) };
}

/** The request's settings under the config's, within what the target allows. The same object when they stand. */
export function fitSettings(conversation: Conversation, destination: Destination): Settings {
  const { overrides } = destination;
  let { settings } = conversation;
  if (overrides !== NO_OVERRIDES) settings = withOverrides(settings, overrides);
  const maxTokens = outputLimitOf(destination);
  if (maxTokens && (settings.maxTokens ?? 0) > maxTokens) settings = { ...settings, maxTokens };
  return mustNotThink(conversation, destination) ? { ...settings, thinking: { level: 'off' } } : settings;
}

/** Joins the agent's prompt to the existing system text, since some chat templates allow only one. */
export function addSystemPrompt(
  conversation: Conversation,
  systemPrompt: string | undefined,
  { hasSystemField }: ConversationRules,
): Conversation {
  if (!systemPrompt) return conversation;
  const prompt = textPart(systemPrompt);
  if (hasSystemField || conversation.system.length > 0) {
    return { ...conversation, system: [prompt, ...conversation.system] };
  }
  const [first, ...rest] = conversation.messages;
  if (first && isSystem(first)) {
    return { ...conversation, messages: [{ ...first, parts: [prompt, ...first.parts] }, ...rest] };
  }
  return { ...conversation, messages: [{ role: 'system', parts: [prompt] }, ...conversation.messages] };
}
