// Providers' model lists agree on `id` and on nothing else. This reads what each of them tells.
import {
  asBoolean,
  asNumber,
  asObject,
  asString,
  type Json,
  type JsonObject,
  stringsIn,
} from '../../base/json/value';
import type { ProtocolName } from '../../config/schema/provider';
import { type Accepts, EFFORT_WORDS, THINKING_TYPES } from '../../protocols/accepts';
import type { ModelFacts } from '../facts';
import type { Price } from '../price';

const PROTOCOL_BY_ENDPOINT: [string, ProtocolName][] = [
  ['/chat/completions', 'openai-chat'],
  ['/responses', 'openai-responses'],
  ['/v1/messages', 'anthropic'],
];

function firstCount(...values: (Json | undefined)[]): number | undefined {
  return values.map(asNumber).find((value) => value !== undefined && Number.isInteger(value) && value > 0);
}

function perMillion(perToken: Json | undefined): number | undefined {
  const rate = Number.parseFloat(asString(perToken) ?? '');
  // OpenRouter writes -1 for a price that depends on the request.
  return rate >= 0 && rate < 1 ? Number((rate * 1e6).toPrecision(12)) : undefined;
}

/** OpenRouter and Vercel write text, per token. Together writes numbers, per million, and 0 for no price. */
function readPrice(pricing: JsonObject = {}): Price | undefined {
  const input = perMillion(pricing.prompt ?? pricing.input) ?? (asNumber(pricing.input) || undefined);
  const output = perMillion(pricing.completion ?? pricing.output) ?? asNumber(pricing.output);
  if (input === undefined || output === undefined || input < 0 || output < 0) return undefined;
  const cachedInput = perMillion(pricing.input_cache_read);
  return { input, output, cachedInput, cacheWrite: perMillion(pricing.input_cache_write) };
}

function names(list: Json | undefined, name: string): boolean | undefined {
  return Array.isArray(list) ? list.includes(name) : undefined;
}

function flag(value: Json | undefined): boolean | undefined {
  return asBoolean(asObject(value)?.supported ?? value);
}

function supportedAmong<Name extends string>(
  all: readonly Name[],
  stated: Json | undefined,
): Name[] | undefined {
  if (Array.isArray(stated)) return all.filter((name) => stated.includes(name));
  const flags = asObject(stated);
  return flags && all.filter((name) => flag(flags[name]));
}

/** Anthropic's list has all of these, and Copilot's the efforts. */
function readAccepts({ thinking, effort, structured_outputs, supports }: JsonObject = {}): Accepts {
  const types = asObject(asObject(thinking)?.types);
  // An older list names only the ways to turn thinking on. A model that takes a budget can do without one.
  const thinkingTypes = supportedAmong(THINKING_TYPES, types && { disabled: types.enabled, ...types });
  const canStop = flag(types?.disabled);
  return {
    thinkingTypes,
    efforts: supportedAmong(EFFORT_WORDS, effort ?? asObject(supports)?.reasoning_effort),
    alwaysThinks: canStop === undefined ? undefined : !canStop,
    outputSchema: flag(structured_outputs),
  };
}

/** As Anthropic, OpenAI, OpenRouter and Mistral name it. */
function readRetirement(model: JsonObject): string | undefined {
  const stated = model.retires_at ?? model.shutdown_date ?? model.expiration_date ?? model.deprecation;
  const date = new Date(typeof stated === 'number' ? stated * 1000 : (asString(stated) ?? ''));
  return date.getTime() > 0 ? date.toISOString().slice(0, 10) : undefined;
}

function readCapabilities(model: JsonObject): ModelFacts['capabilities'] {
  const stated = asObject(model.capabilities) ?? {};
  const flags = asObject(stated.supports) ?? stated;
  const { supported_parameters: parameters, architecture } = model;
  return {
    tool_calls: flag(flags.tool_calls ?? flags.function_calling) ?? names(parameters, 'tools'),
    vision:
      flag(flags.vision ?? flags.image_input) ?? names(asObject(architecture)?.input_modalities, 'image'),
    reasoning: flag(flags.reasoning ?? flags.thinking ?? model.thinking) ?? names(parameters, 'reasoning'),
  };
}

export function readModel(model: JsonObject): ModelFacts {
  const stated = asObject(model.capabilities);
  const limits = asObject(stated?.limits) ?? {};
  const total = firstCount(limits.max_context_window_tokens);
  const endpoints = stringsIn(model.supported_endpoints);
  const [protocol, ...others] = PROTOCOL_BY_ENDPOINT.flatMap(([path, name]) =>
    endpoints.includes(path) ? name : [],
  );
  const maxContext = firstCount(
    ...[limits.max_prompt_tokens, limits.max_context_window_tokens, model.max_input_tokens],
    ...[model.context_length, model.context_window, model.max_context_length, model.max_model_len],
    ...[asObject(model.meta)?.n_ctx, model.inputTokenLimit],
  );
  return {
    maxContext,
    maxOutput: firstCount(
      limits.max_output_tokens,
      asObject(model.top_provider)?.max_completion_tokens,
      model.max_completion_tokens,
      model.max_tokens,
      model.outputTokenLimit,
    ),
    price: readPrice(asObject(model.pricing)),
    totalContext: maxContext && total && total > maxContext ? total : undefined,
    capabilities: readCapabilities(model),
    documents: flag(stated?.pdf_input),
    accepts: readAccepts(stated),
    isDeprecated: model.lifecycle === 'deprecated' || model.lifecycle === 'retired' || undefined,
    retiresOn: readRetirement(model),
    protocols: protocol && [protocol, ...others],
  };
}
