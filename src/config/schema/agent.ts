import * as z from 'zod';
import { isPattern } from '../values/pattern';
import { CAPABILITIES, factsShape } from './facts';
import { optionsSchema, PROTOCOL_NAMES } from './provider';
import { ruleSchema } from './rule';
import { tuningShape } from './tuning';

const paramsSchema = z.object({
  temperature: z.number().min(0).max(2).optional().describe('From 0 to 2.'),
  top_p: z.number().min(0).max(1).optional().describe('From 0 to 1.'),
  max_tokens: z.int().min(1).optional().describe('The most tokens in one answer.'),
  stop: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe('Text that ends the answer.'),
});

const thinkingSchema = z.object({
  level: z.enum(['off', 'enabled', 'adaptive']).describe('adaptive lets the model decide how much to think.'),
  budget_tokens: z.int().min(1).optional().describe('How much to think when the level is enabled.'),
});

const pattern = z
  .string()
  .min(1)
  .refine(
    isPattern,
    'This is not a regular expression. Write it like "flash|haiku", with each backslash doubled.',
  );

const targetSchema = z.object({
  provider: z.string().min(1).optional().describe('A name under "providers".'),
  model: z
    .string()
    .min(1)
    .optional()
    .describe("The provider's id for the model. Without it, all that the other keys select."),
  provider_rgx: pattern.optional().describe('Selects the providers whose names match.'),
  model_rgx: pattern.optional().describe('Selects the models whose ids match. (?i) ignores letter case.'),
  required_capabilities: z
    .array(z.enum(CAPABILITIES))
    .optional()
    .describe('Leaves out the models known to lack one of these.'),
  protocol: z.enum(PROTOCOL_NAMES).optional().describe("Default: the provider's."),
  weight: z.number().min(0).optional().describe('Its share under "weighted". Default 1; 0 is fallback only.'),
  tags: z.array(z.string().min(1)).optional().describe('Names that a rule can use as "tag:NAME".'),
  description: z.string().optional().describe('What it is good for. The router model reads this.'),
  score_bonus: z.number().optional().describe('Added to its score under "balanced". Default 0.'),
  ...factsShape,
  params: paramsSchema.optional().describe("Replace the request's own values."),
  thinking: thinkingSchema.optional().describe("Replaces the request's own reasoning setting."),
  options: optionsSchema.optional().describe("Replace the provider's options."),
  ...tuningShape,
});

const STRATEGY_NAMES = [
  'fallback',
  'simple',
  'round-robin',
  'weighted',
  'rules',
  'load-balanced',
  'latency',
  'balanced',
  'llm',
] as const;

export const agentSchema = z.object({
  models: z
    .array(z.union([z.string().min(1), targetSchema]))
    .min(1)
    .describe('The targets: "provider/model", a bare model id, or an object.'),
  description: z.string().optional().describe('Shown when you pick an agent.'),
  strategy: z.enum(STRATEGY_NAMES).default('fallback').describe('How the targets are ordered.'),
  fallback: z
    .enum(['sequential', 'smart', 'none'])
    .default('sequential')
    .describe(
      "What follows the first target: the strategy's order, the best recent success rate, or nothing.",
    ),
  rules: z.array(ruleSchema).default([]).describe('For "rules": which requests go to which targets.'),
  router_model: z.string().min(1).optional().describe('For "llm": the model that picks a target.'),
  router_timeout_ms: z
    .number()
    .positive()
    .default(3000)
    .describe('For "llm": how long a request waits for the pick before it goes as listed.'),
  search_model: z
    .string()
    .min(1)
    .optional()
    .describe(
      'The model or agent that answers requests for a web search. Default: the first target that can.',
    ),
  sticky: z
    .boolean()
    .default(true)
    .describe('Keeps a conversation on the target that has been answering it.'),
  hedge_after_ms: z
    .number()
    .min(0)
    .optional()
    .describe('Also starts the next target when the first token is this late. Default 0, which is off.'),
  delivery: z
    .enum(['stream', 'whole'])
    .default('stream')
    .describe('"whole" holds an answer until it is complete, so that even a late break fails over unseen.'),
  on_rejection: z
    .enum(['next', 'return'])
    .default('next')
    .describe(
      'After a refusal that names nothing to repair, "next" tries plainer forms and then the next target. "return" sends it back at once.',
    ),
  system_prompt: z.string().optional().describe("Put before the request's own system text."),
  ...tuningShape,
});

export type AgentConfig = z.output<typeof agentSchema>;
/** One model, or a selector of several. */
export type ModelEntry = z.output<typeof targetSchema>;
export type TargetConfig = ModelEntry & { model: string };
export type StrategyName = AgentConfig['strategy'];
