// Like to like: changes only what the config replaces and what this model would reject.
import type { ArrayItem, JsonEdit } from '../../base/json/splice';
import { asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import type { Conversation, Message, TextPart } from '../conversation';
import { fitRoles } from '../fit/roles';
import { withoutBillingLine } from '../fit/strip';
import { forcesTool, outputInstruction, toolInstruction } from '../instructions';
import { textPart } from '../parts';
import type { ClientRequest, Destination } from '../protocol';
import { asEffort } from '../thinking';
import { fitGeneration, forbidsBudget, type Generation, isThinking, writeThinking } from './fit-generation';
import { fitTurns } from './fit-turns';
import { ANY_MODEL, knownTraits, type ModelTraits } from './models';
import { toolChangesIn } from './read-tools';
import { forwardMessage, writeBlocks } from './write-messages';

function setFields(fields: JsonObject): JsonEdit[] {
  return Object.entries(fields).map(([field, value]) => ({ path: [field], value }));
}

/** Anthropic reads Claude Code's billing line only where it opens the system text. */
function systemEdit(original: TextPart[], system: TextPart[]): JsonEdit {
  const [first] = original;
  const isBilling = first && withoutBillingLine([first])[0]?.text !== first.text;
  const ordered = isBilling ? [first, ...system.filter((part) => part !== first)] : system;
  return { path: ['system'], value: writeBlocks(ordered.filter((part) => part.text.trim() !== '')) };
}

function historyEdit(original: Message[], messages: Message[]): JsonEdit {
  const positions = new Map(original.map((message, index) => [message, index]));
  const items = messages.flatMap((message): ArrayItem[] => {
    const keep = positions.get(message);
    return keep === undefined ? forwardMessage(message).map((value) => ({ value })) : [{ keep }];
  });
  return { path: ['messages'], items };
}

/** Without system messages nothing can load a deferred tool that one of them added, so it loads at once. */
function addedToolEdits(body: JsonObject): JsonEdit[] {
  const additions = toolChangesIn(body).filter((change) => change.type === 'tool_addition');
  const names = new Set(additions.map((change) => asObject(change.tool)?.name));
  return objectsIn(body.tools).flatMap((tool, index) =>
    tool.defer_loading && names.has(tool.name)
      ? { path: ['tools', index, 'defer_loading'], value: undefined }
      : [],
  );
}

/** An order to clear old thinking is rejected while thinking is off. */
function withoutThinkingEdits(management: JsonObject): JsonObject | undefined {
  const edits = objectsIn(management.edits).filter(
    (edit) => !asString(edit.type)?.startsWith('clear_thinking'),
  );
  return edits.length > 0 ? { ...management, edits } : undefined;
}

function fitClientsGeneration(
  request: ClientRequest,
  fitted: Conversation,
  traits: ModelTraits,
  destination: Destination,
): { sent: Generation; wanted: Generation } {
  const { thinking, output_config: outputConfig } = request.document.value;
  const { settings } = request.conversation;
  const sent = {
    ...settings,
    thinking: asObject(thinking),
    effort: asEffort(asObject(outputConfig)?.effort),
  };
  const replacesThinking = fitted.settings.thinking !== settings.thinking;
  const asked = {
    ...fitted.settings,
    thinking: replacesThinking ? writeThinking(fitted.settings.thinking, traits) : sent.thinking,
    effort: sent.effort,
  };
  return { sent, wanted: fitGeneration(asked, fitted, traits, destination) };
}

function changedFields(
  body: JsonObject,
  sent: Generation,
  wanted: Generation,
  dropsFormat: boolean,
): JsonObject {
  const outputConfig: JsonObject = {
    ...asObject(body.output_config),
    ...(wanted.effort !== sent.effort && { effort: wanted.effort }),
    ...(dropsFormat && { format: undefined }),
  };
  const hasOutputConfig = Object.values(outputConfig).some((value) => value !== undefined);
  const management = asObject(body.context_management);
  const stopsThinking = wanted.thinking !== sent.thinking && !isThinking(wanted);
  return {
    ...(wanted.maxTokens !== sent.maxTokens && { max_tokens: wanted.maxTokens }),
    ...(wanted.thinking !== sent.thinking && { thinking: wanted.thinking }),
    ...(wanted.temperature !== sent.temperature && { temperature: wanted.temperature }),
    ...(wanted.topP !== sent.topP && { top_p: wanted.topP }),
    ...(wanted.topK !== sent.topK && { top_k: wanted.topK }),
    ...((wanted.effort !== sent.effort || dropsFormat) && {
      output_config: hasOutputConfig ? outputConfig : undefined,
    }),
    ...(dropsFormat && { output_format: undefined }),
    ...(stopsThinking && management && { context_management: withoutThinkingEdits(management) }),
  };
}

function isAsSent(original: Conversation, fitted: Conversation): boolean {
  const names = ['maxTokens', 'thinking', 'temperature', 'topP'] as const;
  const hasSameSettings = names.every((name) => fitted.settings[name] === original.settings[name]);
  return hasSameSettings && fitted.messages === original.messages;
}

export function forwardSettings(
  request: ClientRequest,
  fitted: Conversation,
  destination: Destination,
): JsonEdit[] {
  const { conversation: original, document } = request;
  const { toolChoice, output, settings } = fitted;
  const known = knownTraits(destination);
  const traits = known ?? ANY_MODEL;
  const { noLateSystem, noToolChanges } = destination.quirks;
  const losesChanges = noToolChanges === true && toolChangesIn(document.value).length > 0;
  const edits: JsonEdit[] = noLateSystem || losesChanges ? addedToolEdits(document.value) : [];

  const instructions: string[] = [];
  if (forcesTool(toolChoice) && !traits.takesForcedTool) {
    instructions.push(toolInstruction(toolChoice));
    edits.push({ path: ['tool_choice', 'type'], value: 'auto' });
    edits.push({ path: ['tool_choice', 'name'], value: undefined });
  }
  const dropsFormat = output !== undefined && !traits.takesOutputSchema;
  if (dropsFormat) instructions.push(outputInstruction(output));
  if (fitted.system !== original.system || instructions.length > 0) {
    edits.push(systemEdit(original.system, [...fitted.system, ...instructions.map(textPart)]));
  }
  if (settings.stop !== original.settings.stop) {
    edits.push({ path: ['stop_sequences'], value: settings.stop?.filter((stop) => stop.trim() !== '') });
  }
  const history = losesChanges ? fitRoles(fitted.messages, { noLateSystem: true }) : fitted.messages;
  const messages = fitTurns(history, traits, output !== undefined && !dropsFormat);
  const turned = { ...fitted, messages };
  // Of a model that is not listed, the client knows more than Turnout does, the protocol's own rules aside.
  const breaksRules = settings.thinking?.level === 'enabled' && forbidsBudget(turned);
  if (!known && !breaksRules && isAsSent(original, turned)) return edits;

  if (messages !== fitted.messages) edits.push(historyEdit(original.messages, messages));
  const { sent, wanted } = fitClientsGeneration(request, turned, traits, destination);
  return [...edits, ...setFields(changedFields(document.value, sent, wanted, dropsFormat))];
}
