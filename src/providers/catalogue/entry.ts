// A catalogue is a file in the format of models.dev's api.json. These are the parts of it that Turnout reads.
import * as z from 'zod';
import { EFFORT_WORDS, THINKING_TYPES } from '../../protocols/accepts';

const rate = z.number().min(0);
const tokens = z.int().min(0);
const rates = { input: rate, output: rate, cache_read: rate.optional(), cache_write: rate.optional() };

const costSchema = z.object({
  ...rates,
  tiers: z.array(z.object({ ...rates, tier: z.object({ size: tokens }) })).optional(),
  context_over_200k: z.object(rates).optional(),
});

/** Turnout's own addition to the format, for the rules that it has no field for. */
const acceptsSchema = z.object({
  thinking_types: z.array(z.enum(THINKING_TYPES)),
  thinking_off: z.boolean(),
  efforts_while_off: z.array(z.enum(EFFORT_WORDS)),
  temperature_with_top_p: z.boolean(),
  prefill: z.boolean(),
  forced_tool: z.boolean(),
  system_messages: z.boolean(),
});

const entryShape = {
  cost: costSchema,
  limit: z.object({ context: tokens, input: tokens, output: tokens }).partial(),
  modalities: z.object({ input: z.array(z.string()) }),
  tool_call: z.boolean(),
  reasoning: z.boolean(),
  reasoning_options: z.array(
    z.object({ type: z.string(), values: z.array(z.string().nullable()).optional() }),
  ),
  temperature: z.boolean(),
  structured_output: z.boolean(),
  open_weights: z.boolean(),
  status: z.string(),
  provider: z.object({ npm: z.string().optional() }),
  accepts: acceptsSchema.partial(),
  assumed_from: z.string(),
};

export const entrySchema = z.object(entryShape).partial();

export type Entry = z.infer<typeof entrySchema>;
export type Cost = z.infer<typeof costSchema>;

export interface ProviderEntries {
  /** Its base URL. */
  api?: string;
  /** The package that speaks its protocol, in the AI SDK. */
  npm?: string;
  models: Record<string, Entry>;
}

export interface CatalogueFile {
  /** As `2026-12-11`. */
  date: string;
  source: string;
  providers: Record<string, ProviderEntries>;
}
