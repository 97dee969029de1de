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

function readCapabilities(model: JsonObject): ModelFacts['capabilities'] {
  const stated = asObject(model.capabilities) ?? {};
  const flags = asObject(stated.supports) ?? stated;
  const flag = (value: Json | undefined): boolean | undefined =>
    asBoolean(asObject(value)?.supported ?? value);
  const { supported_parameters: parameters, architecture } = model;
  return {
    tool_calls: flag(flags.tool_calls ?? flags.function_calling) ?? names(parameters, 'tools'),
    vision:
      flag(flags.vision ?? flags.image_input) ?? names(asObject(architecture)?.input_modalities, 'image'),
    reasoning: flag(flags.reasoning ?? flags.thinking) ?? names(parameters, 'reasoning'),
  };
}

export function readModel(model: JsonObject): ModelFacts {
  const limits = asObject(asObject(model.capabilities)?.limits) ?? {};
  const endpoints = stringsIn(model.supported_endpoints);
  const [protocol, ...others] = PROTOCOL_BY_ENDPOINT.flatMap(([path, name]) =>
    endpoints.includes(path) ? name : [],
  );
  const maxContext = firstCount(
    ...[limits.max_prompt_tokens, limits.max_context_window_tokens, model.max_input_tokens],
    ...[model.context_length, model.context_window, model.max_context_length, model.max_model_len],
  );
  return {
    maxContext,
    maxOutput: firstCount(
      limits.max_output_tokens,
      asObject(model.top_provider)?.max_completion_tokens,
      model.max_completion_tokens,
      model.max_tokens,
    ),
    price: readPrice(asObject(model.pricing)),
    capabilities: readCapabilities(model),
    protocols: protocol && [protocol, ...others],
  };
}

/** Reads Ollama's `/api/show`. */
export function readShownModel({ capabilities, model_info }: JsonObject): ModelFacts {
  const info = asObject(model_info) ?? {};
  return {
    maxContext: firstCount(info[`${asString(info['general.architecture'])}.context_length`]),
    capabilities: {
      tool_calls: names(capabilities, 'tools'),
      vision: names(capabilities, 'vision'),
      reasoning: names(capabilities, 'thinking'),
    },
  };
}
