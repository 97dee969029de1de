import type { JsonEdit } from '../../base/json/splice';
import { asObject, isObject, type Json, type JsonObject } from '../../base/json/value';
import type { Conversation, Settings, Thinking } from '../conversation';
import type { ClientRequest, Destination } from '../protocol';
import { commonEffortOf } from '../thinking';

/** These ignore `true` and `false`, while some versions of Ollama refuse a level for any other model. */
const THINKS_BY_LEVEL = /gpt-oss/i;

/** Left unsaid, a model thinks if it can. One that can't refuses to be asked. */
export function writeThink(thinking: Thinking | undefined, model: string): Json | undefined {
  if (!thinking) return undefined;
  if (thinking.level === 'off') return false;
  if (THINKS_BY_LEVEL.test(model)) return commonEffortOf(thinking);
  return thinking.level === 'enabled' ? true : undefined;
}

export function writeOptions(settings: Settings): JsonObject {
  return {
    temperature: settings.temperature,
    top_p: settings.topP,
    top_k: settings.topK,
    seed: settings.seed,
    presence_penalty: settings.presencePenalty,
    frequency_penalty: settings.frequencyPenalty,
    num_predict: settings.maxTokens,
    stop: settings.stop,
  };
}

function hasOwnWindow({ protocol, document }: ClientRequest): boolean {
  return protocol === 'ollama' && Boolean(asObject(document.value.options)?.num_ctx);
}

export function needsWindow(request: ClientRequest, { options }: Destination): boolean {
  return options.num_ctx === undefined && !hasOwnWindow(request);
}

/** Only what the config or fitting changes, and the window of a client that has not chosen its own. */
export function forwardSettings(
  request: ClientRequest,
  { settings }: Conversation,
  { model, options, window }: Destination,
): JsonEdit[] {
  const asked = request.conversation.settings;
  const before = writeOptions(asked);
  const after = {
    ...writeOptions(settings),
    top_k: options.top_k ?? settings.topK,
    num_ctx: options.num_ctx ?? window,
  };
  const changed = Object.entries(after).filter(([name, value]) => value !== before[name]);
  const edits: JsonEdit[] = [];
  if (isObject(request.document.value.options)) {
    edits.push(...changed.map(([name, value]) => ({ path: ['options', name], value })));
  } else if (changed.length > 0) {
    edits.push({ path: ['options'], value: Object.fromEntries(changed) });
  }
  if (settings.thinking !== asked.thinking) {
    edits.push({ path: ['think'], value: writeThink(settings.thinking, model) });
  }
  for (const field of after.num_ctx ? ['truncate', 'shift'] : []) {
    if (!(field in request.document.value)) edits.push({ path: [field], value: false });
  }
  if (options.keep_alive !== undefined) edits.push({ path: ['keep_alive'], value: options.keep_alive });
  if (options.format !== undefined) edits.push({ path: ['format'], value: options.format });
  return edits;
}
