// Turns a catalogue's entry into facts.
import type { ProtocolName } from '../../config/schema/provider';
import { type Accepts, EFFORT_WORDS, type ThinkingType } from '../../protocols/accepts';
import type { ModelFacts } from '../facts';
import type { Price, Rates } from '../price';
import type { Cost, Entry } from './entry';

export const PROTOCOL_BY_PACKAGE = new Map<string | undefined, ProtocolName>([
  ['@ai-sdk/openai', 'openai-responses'],
  ['@ai-sdk/anthropic', 'anthropic'],
]);

/** A cache rate of 0 beside a real price means that there is no such rate. */
function ratesOf({ input, output, cache_read, cache_write }: Cost): Rates {
  return { input, output, cachedInput: cache_read || undefined, cacheWrite: cache_write || undefined };
}

export function priceOf({ cost }: Entry): Price | undefined {
  if (!cost) return undefined;
  const { context_over_200k: over200k } = cost;
  const tiers = cost.tiers ?? (over200k && [{ ...over200k, tier: { size: 200_000 } }]);
  return { ...ratesOf(cost), tiers: tiers?.map((one) => ({ ...ratesOf(one), above: one.tier.size })) };
}

function likelyThinkingTypes(
  hasBudget: boolean,
  hasEfforts: boolean,
  canStop: boolean,
): ThinkingType[] | undefined {
  if (hasBudget) return ['enabled', 'disabled'];
  if (!hasEfforts) return undefined;
  return canStop ? ['adaptive', 'disabled'] : ['adaptive'];
}

function thinkingRules(
  { reasoning, reasoning_options: options, accepts }: Entry,
  speaksMessages: boolean,
): Accepts {
  const stated = accepts?.thinking_types;
  if (reasoning === false) return { efforts: [], thinkingTypes: stated ?? (speaksMessages ? [] : undefined) };
  if (!options) return { thinkingTypes: stated };
  const has = (type: string): boolean => options.some((option) => option.type === type);
  const values = options.find((option) => option.type === 'effort')?.values ?? [];
  const canStop = accepts?.thinking_off ?? (has('toggle') || has('budget_tokens') || values.includes('none'));
  const efforts = EFFORT_WORDS.filter((word) => (word === 'none' ? canStop : values.includes(word)));
  const hasEfforts = efforts.some((word) => word !== 'none');
  const likely = speaksMessages ? likelyThinkingTypes(has('budget_tokens'), hasEfforts, canStop) : undefined;
  return {
    efforts: hasEfforts ? efforts : undefined,
    alwaysThinks: !canStop,
    thinkingTypes: stated ?? likely,
  };
}

function samplingOf({ temperature, accepts }: Entry): Accepts['sampling'] {
  if (temperature === false) return 'none';
  if (accepts?.temperature_with_top_p === false) return 'temperature-or-top-p';
  return temperature && 'all';
}

export function acceptsOf(entry: Entry, speaksMessages: boolean): Accepts {
  const { accepts = {} } = entry;
  return {
    ...thinkingRules(entry, speaksMessages),
    effortsWhileOff: accepts.efforts_while_off,
    sampling: samplingOf(entry),
    prefill: accepts.prefill,
    forcedTool: accepts.forced_tool,
    outputSchema: entry.structured_output,
    systemMessages: accepts.system_messages,
  };
}

/** Its limits and capabilities. A limit of 0 is an unknown one. */
export function describedBy(entry: Entry): ModelFacts {
  const { context, input, output } = entry.limit ?? {};
  const inputs = entry.modalities?.input;
  return {
    maxContext: input || context || undefined,
    totalContext: input && context && context > input ? context : undefined,
    maxOutput: output || undefined,
    capabilities: {
      tool_calls: entry.tool_call,
      vision: inputs?.includes('image'),
      reasoning: entry.reasoning,
    },
    documents: inputs?.includes('pdf'),
    assumedFrom: entry.assumed_from,
  };
}
