import * as z from 'zod';

export const CAPABILITIES = ['tool_calls', 'vision', 'reasoning'] as const;
export type Capability = (typeof CAPABILITIES)[number];

const rate = z.number().min(0);

const priceSchema = z.object({
  input: rate.describe('For prompt tokens.'),
  output: rate.describe('For answer and reasoning tokens.'),
  cached_input: rate.optional().describe('For prompt tokens read from the cache. Default: as input.'),
  cache_write: rate.optional().describe('For prompt tokens written to the cache. Default: as input.'),
});

const capabilityFlags = z.object({
  tool_calls: z.boolean().optional().describe('It can call tools.'),
  vision: z.boolean().optional().describe('It can read images.'),
  reasoning: z.boolean().optional().describe('It can reason before it answers.'),
});

/** What a target may say of its model, in place of what the provider or the catalogue says. */
export const factsShape = {
  max_context: z.int().min(1).optional().describe('The context window, in tokens.'),
  max_output: z.int().min(1).optional().describe('The most tokens that the model can write.'),
  price: priceSchema.optional().describe('USD per million tokens.'),
  capabilities: z
    .union([z.array(z.enum(CAPABILITIES)), capabilityFlags])
    .optional()
    .describe('A list of all that the model can do, or an object that sets only some.'),
};
