import * as z from 'zod';
import { signInSchema } from './sign-in';
import { tuningShape } from './tuning';

export const PROTOCOL_NAMES = ['openai-chat', 'openai-responses', 'anthropic', 'ollama', 'gemini'] as const;
export type ProtocolName = (typeof PROTOCOL_NAMES)[number];

const AUTH_STYLES = ['bearer', 'bearer+x-goog', 'anthropic', 'azure', 'none'] as const;
export type AuthStyle = (typeof AUTH_STYLES)[number];

export const optionsSchema = z.object({
  organization: z.string().optional().describe('Sent to OpenAI as the OpenAI-Organization header.'),
  anthropic_version: z.string().optional().describe('The anthropic-version header. Default 2023-06-01.'),
  api_version: z.string().optional().describe('Sent as the api-version query parameter, for Azure.'),
  keep_alive: z
    .union([z.string(), z.number()])
    .optional()
    .describe('Ollama: how long the model stays loaded, such as "10m".'),
  num_ctx: z.int().min(1).optional().describe('Ollama: the context window to load the model with.'),
  top_k: z.int().min(0).optional().describe('Ollama: top-k sampling.'),
  format: z
    .union([z.literal('json'), z.record(z.string(), z.any())])
    .optional()
    .describe('Ollama: "json" or a JSON Schema for every answer.'),
  text_tool_calls: z
    .boolean()
    .optional()
    .describe(
      'Whether an answer that is only a tool call written as text becomes that call. Default: for local servers.',
    ),
  token_url: z
    .string()
    .optional()
    .describe("Copilot: where the GitHub token is exchanged. Default: github.com's."),
});

export const providerSchema = z.object({
  preset: z.string().optional().describe("A known provider's defaults. Default: this provider's own name."),
  protocol: z.enum(PROTOCOL_NAMES).optional().describe("Default: the preset's, else openai-chat."),
  base_url: z.string().optional().describe("The base URL, as the protocol's official SDK takes it."),
  api_key: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe(
      'One key, or a pool used in order. Write "${env:NAME}" to read a variable. Default: the usual variable.',
    ),
  api_key_command: z
    .array(z.string())
    .min(1)
    .optional()
    .describe('A program and its arguments, run with no shell, that prints the key. In place of api_key.'),
  sign_in: signInSchema.optional().describe("A cloud's own credentials, in place of a key."),
  auth_style: z
    .enum(AUTH_STYLES)
    .optional()
    .describe(
      "The key's header: Authorization, that and x-goog-api-key, x-api-key, api-key, or none. Default: the preset's, else the protocol's.",
    ),
  headers: z.record(z.string(), z.string()).default({}).describe('Extra headers for every request.'),
  models: z.array(z.string().min(1)).default([]).describe('Model ids that this provider offers.'),
  options: optionsSchema.optional().describe('Settings that only some providers take.'),
  passthrough: z
    .boolean()
    .default(false)
    .describe('Let clients call any of its routes, with its key, under /proxy/NAME/.'),
  ratelimit_max_rpm: z.number().min(0).optional().describe('Requests a minute. Default 0, no limit.'),
  ratelimit_max_tpm: z.number().min(0).optional().describe('Tokens a minute. Default 0, no limit.'),
  max_concurrent: z.int().min(0).optional().describe('Requests at once. Default 0, no limit.'),
  daily_budget_usd: z.number().min(0).optional().describe('It is skipped once this is spent in a UTC day.'),
  monthly_budget_usd: z
    .number()
    .min(0)
    .optional()
    .describe('It is skipped once this is spent in a UTC month.'),
  ...tuningShape,
});

export type ProviderConfig = z.output<typeof providerSchema>;
export type ProviderOptions = z.output<typeof optionsSchema>;
