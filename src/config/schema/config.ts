import * as z from 'zod';
import { agentSchema } from './agent';
import { plansSchema } from './plans';
import { providerSchema } from './provider';
import { tuningShape } from './tuning';

export const DEFAULT_PORT = 8876;

const MIB = 1024 * 1024;

function limit(fallback: number, description: string): z.ZodDefault<z.ZodInt> {
  return z.int().min(1).default(fallback).describe(description);
}

const serverSchema = z.object({
  port: z.int().min(0).max(65535).default(DEFAULT_PORT).describe('0 picks a free port. Needs a restart.'),
  host: z.string().min(1).optional().describe('Default: loopback, IPv4 and IPv6. Needs a restart.'),
  auth: z.enum(['key', 'none']).default('key').describe('"none" drops the client key, on loopback only.'),
  allowed_origins: z.array(z.string()).default([]).describe('Web origins that may call the proxy.'),
  allowed_hosts: z.array(z.string()).default([]).describe('Host names accepted beside the loopback ones.'),
  max_body_bytes: limit(64 * MIB, 'The largest request, after decompression.'),
  max_requests_in_flight: limit(2000, 'The most model requests at once.'),
  max_bytes_in_flight: limit(
    256 * MIB,
    'The most that the bodies of all model requests in flight add up to.',
  ),
  max_upload_idle_seconds: z
    .number()
    .positive()
    .max(3600)
    .default(30)
    .describe('The longest stall while a request is uploaded.'),
  max_event_bytes: limit(16 * MIB, "The largest single event in a provider's stream."),
  max_output_characters: limit(
    8_000_000,
    "The most of one answer's reasoning and tool calls, and of its text where Turnout must keep that.",
  ),
  max_answer_bytes: limit(64 * MIB, 'The most of one answer that is held in memory.'),
});

const governanceSchema = z.object({
  auto_reorder_by_latency: z
    .boolean()
    .default(false)
    .describe('Orders "fallback" and "round-robin" agents by routing_strategy instead.'),
  routing_strategy: z
    .enum(['latency', 'balanced'])
    .default('latency')
    .describe('The strategy that auto_reorder_by_latency applies.'),
  routing_latency_weight: z.number().min(0).default(1).describe('How much speed counts under "balanced".'),
  routing_cost_weight: z.number().min(0).default(0).describe('How much cost counts under "balanced".'),
  ratelimit_max_rpm: z.number().min(0).optional().describe('For each provider that sets none of its own.'),
  ratelimit_max_tpm: z.number().min(0).optional().describe('For each provider that sets none of its own.'),
  half_open_max_requests: limit(3, 'Probes that must all succeed before a breaker closes.'),
  when_all_open: z
    .enum(['probe', 'fail'])
    .default('probe')
    .describe('Whether open targets are tried anyway when nothing else is left.'),
  retry_base_ms: z.number().min(0).default(500).describe('The first wait between retries. It doubles.'),
  cooldown_multiplier: z.number().min(1).default(5).describe('Growth of the cooldown at each reopening.'),
  max_cooldown_seconds: z.number().min(0).default(3600).describe('The longest cooldown.'),
  ...tuningShape,
});

const storeSchema = z.object({
  url: z.string().optional().describe('A postgres:// URL, for a store that a team shares. Needs a restart.'),
});

export const configSchema = z.object({
  $schema: z.string().optional().describe('For editors. Turnout ignores it.'),
  server: serverSchema.prefault({}).describe('Where the proxy listens, and what it accepts.'),
  providers: z.record(z.string(), providerSchema).default({}).describe('Where models are served.'),
  agents: z.record(z.string(), agentSchema).default({}).describe('Lists of models, each with a strategy.'),
  default_agent: z.string().optional().describe('What "auto" means until you switch. Default: the first.'),
  aliases: z
    .record(z.string(), z.string().min(1))
    .default({})
    .describe('Model-name patterns (* and ?) and what they stand for. The first match wins.'),
  default_provider: z.string().optional().describe('Takes model names that nothing else claims.'),
  governance: governanceSchema.prefault({}).describe('Retries, timeouts and breakers for every target.'),
  plans: plansSchema.prefault({}).describe("For assistants that use the user's plan first."),
  store: storeSchema.optional().describe('Default: state.sqlite in the home.'),
});

export type Config = z.output<typeof configSchema> & {
  /** What references put into URLs. Some gateways take their key in the path, so each counts as a secret. */
  urlSecrets?: string[];
  /** Its one agent was not written, but made from its providers. */
  hasImpliedAgent?: boolean;
};
export type ServerConfig = Config['server'];
export type Governance = Config['governance'];
