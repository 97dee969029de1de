import type { JsonEdit } from '../../base/json/splice';
import { isObject, type JsonObject, stringsIn } from '../../base/json/value';
import type { Conversation, Settings, TextPart } from '../conversation';
import { acceptedName } from '../fit/tools';
import { writeText } from '../parts';
import type { ClientRequest, Destination } from '../protocol';
import { keyOf, objectField } from './fields';
import { writeThinking } from './thinking';

export const MAX_STOP_SEQUENCES = 5;
const SEEDS = 2 ** 31;

export function writeSampling(settings: Settings): JsonObject {
  const { seed, stop, maxTokens } = settings;
  return {
    temperature: settings.temperature,
    topP: settings.topP,
    topK: settings.topK,
    seed: seed === undefined ? undefined : seed % SEEDS,
    // Most models reject a penalty, and clients send zero for none.
    presencePenalty: settings.presencePenalty || undefined,
    frequencyPenalty: settings.frequencyPenalty || undefined,
    maxOutputTokens: maxTokens === 0 ? 1 : maxTokens,
    stopSequences: stop && stop.length > MAX_STOP_SEQUENCES ? stop.slice(0, MAX_STOP_SEQUENCES) : stop,
  };
}

export function writeSystem(texts: TextPart[]): JsonObject | undefined {
  return texts.length > 0 ? { parts: texts.map((part) => ({ text: writeText(part) })) } : undefined;
}

function generationEdits(request: ClientRequest, settings: Settings, destination: Destination): JsonEdit[] {
  const asked = request.conversation.settings;
  if (settings === asked) return [];
  const before = writeSampling(asked);
  const changed = Object.entries(writeSampling(settings)).filter(([name, value]) => value !== before[name]);
  if (settings.thinking !== asked.thinking) {
    changed.push(['thinkingConfig', writeThinking(settings.thinking, destination)]);
  }
  const key = keyOf(request.document.value, 'generationConfig');
  const config = request.document.value[key];
  if (isObject(config)) return changed.map(([name, value]) => ({ path: [key, keyOf(config, name)], value }));
  return changed.length > 0 ? [{ path: [key], value: Object.fromEntries(changed) }] : [];
}

/** The tools themselves have been given the same names. */
function choiceEdits(body: JsonObject, { quirks }: Destination): JsonEdit[] {
  const toolConfig = objectField(body, 'toolConfig');
  const config = objectField(toolConfig, 'functionCallingConfig');
  const key = keyOf(config, 'allowedFunctionNames');
  const names = stringsIn(config?.[key]);
  const value = names.map((name) => acceptedName(name, quirks));
  if (value.every((name, index) => name === names[index])) return [];
  return [{ path: [keyOf(body, 'toolConfig'), keyOf(toolConfig, 'functionCallingConfig'), key], value }];
}

export function forwardSettings(
  request: ClientRequest,
  fitted: Conversation,
  destination: Destination,
): JsonEdit[] {
  const body = request.document.value;
  const edits = [
    ...generationEdits(request, fitted.settings, destination),
    ...choiceEdits(body, destination),
  ];
  if (fitted.system !== request.conversation.system) {
    edits.push({ path: [keyOf(body, 'systemInstruction')], value: writeSystem(fitted.system) });
  }
  return edits;
}
