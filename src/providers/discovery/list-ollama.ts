// Ollama's list has names alone. Each model's facts take a call of their own.
import { asNumber, asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import type { ModelFacts } from '../facts';
import type { Listing } from '../provider';
import { type ListCall, MAX_MODELS, MODEL_ID } from './list-call';

const MAX_SHOWN_MODELS = 50;

function readShownModel({ capabilities, model_info, parameters }: JsonObject): ModelFacts {
  const info = asObject(model_info) ?? {};
  const has = (name: string): boolean | undefined =>
    Array.isArray(capabilities) ? capabilities.includes(name) : undefined;
  const ownWindow = /^num_ctx\s+(\d+)\s*$/m.exec(asString(parameters) ?? '')?.[1];
  return {
    maxContext: asNumber(info[`${asString(info['general.architecture'])}.context_length`]) || undefined,
    firstWindow: Number(ownWindow) || undefined,
    capabilities: { tool_calls: has('tools'), vision: has('vision'), reasoning: has('thinking') },
  };
}

/** `known` spares the call for a model that has not changed. */
export async function listOllama(call: ListCall, known?: Listing): Promise<Listing> {
  const describe = async (tag: JsonObject, index: number): Promise<[string, ModelFacts][]> => {
    const model = asString(tag.name ?? tag.model) ?? '';
    if (!MODEL_ID.test(model)) return [];
    const revision = asString(tag.digest)?.slice(0, 12);
    const earlier = known?.get(model);
    const isCurrent = earlier?.maxContext !== undefined && earlier.revision === revision;
    const isWorthAsking = !isCurrent && index < MAX_SHOWN_MODELS;
    const shown = isWorthAsking ? await call('show', {}, { model }).catch(() => undefined) : undefined;
    return [[model, shown ? { ...readShownModel(shown), revision } : (earlier ?? { capabilities: {} })]];
  };
  const tags = objectsIn((await call('tags')).models).slice(0, MAX_MODELS);
  return new Map((await Promise.all(tags.map(describe))).flat());
}
