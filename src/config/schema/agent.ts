import * as z from 'zod';
import { optionsSchema, PROTOCOL_NAMES } from './provider';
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

const targetSchema = z.object({
  provider: z.string().min(1).optional().describe('A name under "providers".'),
  model: z.string().min(1).describe("The provider's id for the model."),
  protocol: z.enum(PROTOCOL_NAMES).optional().describe("Default: the provider's."),
  max_context: z.int().min(1).optional().describe('The context window, in tokens.'),
  max_output: z.int().min(1).optional().describe('The most tokens that the model can write.'),
  params: paramsSchema.optional().describe("Replace the request's own values."),
  thinking: thinkingSchema.optional().describe("Replaces the request's own reasoning setting."),
  options: optionsSchema.optional().describe("Replace the provider's options."),
  ...tuningShape,
});

export const agentSchema = z.object({
  models: z
    .array(z.union([z.string().min(1), targetSchema]))
    .min(1)
    .describe('The targets: "provider/model", a bare model id, or an object.'),
  description: z.string().optional().describe('Shown when you pick an agent.'),
  strategy: z.enum(['fallback', 'round-robin']).default('fallback').describe('How the targets are ordered.'),
  system_prompt: z.string().optional().describe("Put before the request's own system text."),
  ...tuningShape,
});

export type AgentConfig = z.output<typeof agentSchema>;
export type TargetConfig = z.output<typeof targetSchema>;
export type StrategyName = AgentConfig['strategy'];
