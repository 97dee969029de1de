// Thinking, effort, sampling and the output limit constrain one another, so they are fitted together.
import { asNumber, type JsonObject } from '../../base/json/value';
import type { Conversation, Effort, Thinking } from '../conversation';
import { outputLimitOf } from '../fit/settings';
import { forcesTool } from '../instructions';
import type { Destination } from '../protocol';
import { budgetOf, commonEffortOf } from '../thinking';
import { endsInPrefill, isInUnthinkingLoop } from './fit-turns';
import type { ModelTraits } from './models';

/** In the protocol's own terms, so that whatever needs no change stays exactly as the client wrote it. */
export interface Generation {
  maxTokens?: number;
  thinking?: JsonObject;
  effort?: Effort;
  temperature?: number;
  topP?: number;
  topK?: number;
}

const MIN_BUDGET = 1024;
const MIN_TOP_P_WHILE_THINKING = 0.95;
const DEFAULT_MAX_TOKENS = 32_000;
const DEFAULT_MAX_TOKENS_WITHOUT_KNOWN_LIMIT = 8192;
const EFFORTS_IN_ORDER: Effort[] = ['minimal', 'low', 'medium', 'high', 'xhigh', 'max'];

/** Newer models hide their thinking unless asked, and a client that turned it on expects to see it. */
const ADAPTIVE: JsonObject = { type: 'adaptive', display: 'summarized' };

export function isThinking({ thinking }: Generation): boolean {
  return thinking?.type === 'enabled' || thinking?.type === 'adaptive';
}

export function writeThinking(thinking: Thinking | undefined, traits: ModelTraits): JsonObject | undefined {
  if (!thinking) return undefined;
  if (thinking.level === 'off') return { type: 'disabled' };
  const prefersEffort =
    thinking.effort && !thinking.budgetTokens && traits.thinkingTypes.includes('adaptive');
  if (thinking.level === 'adaptive' || prefersEffort) return ADAPTIVE;
  return { type: 'enabled', budget_tokens: budgetOf(thinking) };
}

function turnOff(asked: Generation, { offType }: ModelTraits): Generation {
  if (!offType) return { ...asked, thinking: { type: 'adaptive' }, effort: 'low' };
  return asked.thinking?.type === offType ? asked : { ...asked, thinking: { type: offType } };
}

function fitThinkingType(asked: Generation, traits: ModelTraits): Generation {
  const { type, display, budget_tokens: budget } = asked.thinking ?? {};
  if (type === 'disabled' || type === 'between_tools') return turnOff(asked, traits);
  if ((type !== 'enabled' && type !== 'adaptive') || traits.thinkingTypes.includes(type)) return asked;
  if (traits.thinkingTypes.length === 0) return { ...asked, thinking: undefined };
  if (type === 'enabled') {
    const effort = asked.effort ?? commonEffortOf({ level: 'enabled', budgetTokens: asNumber(budget) });
    return { ...asked, thinking: display ? { type: 'adaptive', display } : ADAPTIVE, effort };
  }
  const thinking = {
    type: 'enabled',
    budget_tokens: budgetOf({ level: 'enabled', effort: asked.effort }),
    display: display === 'omitted' ? display : undefined,
  };
  return { ...asked, thinking };
}

function budgetIn({ thinking }: Generation): number {
  return thinking?.type === 'enabled' ? Math.max(asNumber(thinking.budget_tokens) ?? 0, MIN_BUDGET) : 0;
}

/** The limit includes thinking. A budget from the config adds to a client's limit that has no room for it. */
function fitMaxTokens(asked: Generation, traits: ModelTraits, destination: Destination): number {
  const { overrides } = destination;
  const limit = outputLimitOf(destination) ?? traits.maxOutput;
  const budget = budgetIn(asked);
  const wanted = asked.maxTokens ?? (limit ? DEFAULT_MAX_TOKENS : DEFAULT_MAX_TOKENS_WITHOUT_KNOWN_LIMIT);
  const isOutranked = overrides.thinking !== undefined && overrides.maxTokens === undefined;
  const makesRoom = asked.maxTokens === undefined || (isOutranked && budget >= wanted);
  return Math.min(makesRoom ? wanted + budget : wanted, limit ?? Number.POSITIVE_INFINITY);
}

function fitBudget(asked: Generation, maxTokens: number, traits: ModelTraits): Generation {
  if (asked.thinking?.type !== 'enabled') return asked;
  if (maxTokens <= MIN_BUDGET) return turnOff(asked, traits);
  const half = Math.max(Math.floor(maxTokens / 2), MIN_BUDGET);
  const budget = budgetIn(asked) < maxTokens ? budgetIn(asked) : half;
  if (budget === asked.thinking.budget_tokens) return asked;
  return { ...asked, thinking: { ...asked.thinking, budget_tokens: budget } };
}

/** The highest that the model has and that is not above the one asked for. */
function fitEffort(asked: Generation, traits: ModelTraits): Effort | undefined {
  if (!asked.effort) return undefined;
  const isOff = asked.thinking !== undefined && !isThinking(asked);
  const efforts = (isOff && traits.effortsWhileOff) || traits.efforts;
  const rank = EFFORTS_IN_ORDER.indexOf(asked.effort);
  return efforts.findLast((effort) => EFFORTS_IN_ORDER.indexOf(effort) <= rank) ?? efforts[0];
}

function fitSampling(asked: Generation, traits: ModelTraits, { overrides }: Destination): Generation {
  let { temperature, topP, topK } = asked;
  if (traits.sampling === 'none') return { temperature: undefined, topP: undefined, topK: undefined };
  if (temperature !== undefined) temperature = Math.min(temperature, 1);
  if (isThinking(asked)) {
    if (temperature !== 1) temperature = undefined;
    if (topP !== undefined && topP < MIN_TOP_P_WHILE_THINKING) topP = undefined;
    topK = undefined;
  }
  if (traits.sampling === 'temperature-or-top-p' && temperature !== undefined && topP !== undefined) {
    if (overrides.topP !== undefined && overrides.temperature === undefined) temperature = undefined;
    else topP = undefined;
  }
  return { temperature, topP, topK };
}

/** Thinking on a budget, unlike the adaptive kind, is rejected in each of these cases. */
export function forbidsBudget({ messages, toolChoice }: Conversation): boolean {
  return forcesTool(toolChoice) || endsInPrefill(messages) || isInUnthinkingLoop(messages);
}

export function fitGeneration(
  asked: Generation,
  conversation: Conversation,
  traits: ModelTraits,
  destination: Destination,
): Generation {
  let fitted = fitThinkingType(asked, traits);
  if (fitted.thinking?.type === 'enabled' && forbidsBudget(conversation)) fitted = turnOff(fitted, traits);
  const maxTokens = fitMaxTokens(fitted, traits, destination);
  fitted = fitBudget(fitted, maxTokens, traits);
  return {
    maxTokens,
    thinking: fitted.thinking,
    effort: fitEffort(fitted, traits),
    ...fitSampling(fitted, traits, destination),
  };
}
