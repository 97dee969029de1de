import * as z from 'zod';

const seconds = z.number().min(0);

/** Keys that governance, a provider, an agent and a target all take. The later wins. */
export const tuningShape = {
  failure_threshold: z
    .int()
    .min(1)
    .optional()
    .describe('Failures in a row that open the breaker. Default 5.'),
  cooldown_seconds: seconds
    .optional()
    .describe('How long an open breaker first skips the target. Default 60.'),
  max_retries: z.int().min(0).optional().describe('Extra tries on the same target. Default 2.'),
  stream_connect_seconds: seconds
    .optional()
    .describe("Wait for a stream's headers while another target remains. Default 30; 0 is no limit."),
  first_token_seconds: seconds
    .optional()
    .describe("Wait for a stream's first token while another target remains. Default 120; 0 is no limit."),
  idle_seconds: seconds
    .optional()
    .describe('Longest silence from a provider. Default 300, or timeout_seconds if longer; 0 is no limit.'),
  timeout_seconds: seconds.optional().describe('Longest time for one attempt. Default 0, no limit.'),
  canary: z
    .boolean()
    .optional()
    .describe(
      'Sends a tiny request to tell a silent target from one that is down, and to see when it is back. Default true, but false for local servers and providers that bill by the request.',
    ),
};

export type Tuning = Required<z.output<z.ZodObject<typeof tuningShape>>>;

const DEFAULT_TUNING: Tuning = {
  failure_threshold: 5,
  cooldown_seconds: 60,
  max_retries: 2,
  stream_connect_seconds: 30,
  first_token_seconds: 120,
  idle_seconds: 300,
  timeout_seconds: 0,
  canary: true,
};

export function mergeTuning(...layers: (Partial<Tuning> | undefined)[]): Tuning {
  const tuning = { ...DEFAULT_TUNING };
  for (const key of Object.keys(tuning) as (keyof Tuning)[]) {
    const value = layers.findLast((layer) => layer?.[key] !== undefined)?.[key];
    if (value !== undefined) Object.assign(tuning, { [key]: value });
  }
  // Someone who allows an attempt ten minutes does not expect a default to end it after five.
  if (layers.every((layer) => layer?.idle_seconds === undefined)) {
    tuning.idle_seconds = Math.max(tuning.idle_seconds, tuning.timeout_seconds);
  }
  return tuning;
}
