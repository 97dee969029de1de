import { describe, expect, it } from 'vitest';
import { classify } from '../../src/health/classify.ts';

const NOW = Date.parse('2026-01-15T09:00:00Z');
const NO_CENSOR = { redact: (text: string) => text, quotesRequest: () => false };

function classified(status: number, error: object | string, headers = {}) {
  const body = JSON.stringify({ error: typeof error === 'string' ? { message: error } : error });
  return classify({ status, headers, body }, NO_CENSOR, NOW);
}

const geminiQuota = (quotaId: string) => ({
  status: 'RESOURCE_EXHAUSTED',
  message: 'You exceeded your current quota, please check your plan and billing details.',
  details: [{ violations: [{ quotaId }] }, { retryDelay: '34s' }],
});

describe("a provider's way of saying it", () => {
  it.each([
    ['rate_limit', 429, { code: 'slow_down' }],
    ['rate_limit', 429, geminiQuota('GenerateRequestsPerMinutePerProjectPerModel')],
    ['rate_limit', 402, { code: 'in_flight_budget_exhausted' }],
    ['rate_limit', 429, { type: 'ThrottlingException' }],
    ['quota', 429, geminiQuota('GenerateRequestsPerDayPerProjectPerModel')],
    ['quota', 429, { code: 'credit_balance_exhausted' }],
    ['quota', 429, { code: 'project_spend_limit_exceeded' }],
    ['quota', 400, 'Your credit balance is too low to access the Anthropic API.'],
    ['quota', 400, 'You have reached your specified API usage limits.'],
    ['quota', 429, { type: 'rate_limit_error', details: { error_code: 'enforced_spend_limit_reached' } }],
    ['quota', 429, 'Your prepayment credits are depleted.'],
    ['quota', 429, 'Rate limit reached for model on tokens per day (TPD)'],
    ['quota', 403, 'Your team has used all available credits.'],
    ['quota', 402, { code: 'free_quota_exceeded' }],
    ['quota', 400, { type: 'ServiceQuotaExceededException' }],
    ['outage', 529, { type: 'overloaded_error' }],
    ['outage', 498, { code: 'capacity_exceeded' }],
    ['outage', 429, 'The system is experiencing high demand.'],
    ['overflow', 400, 'The input token count (2000000) exceeds the maximum number of tokens allowed'],
    ['overflow', 400, 'Prompt contains 40000 tokens, too large for model with 32768 maximum context length'],
    ['overflow', 400, "This model's maximum prompt length is 131072"],
    ['overflow', 400, 'prompt token count of 130000 exceeds the limit of 128000'],
    ['overflow', 400, 'Input is too long for requested model.'],
    ['overflow', 400, { type: 'too_many_prompt_tokens' }],
    [
      'refusal',
      413,
      'Request too large for model on tokens per minute (TPM), please reduce your message size',
    ],
  ])('is %s for %i %j', (kind, status, error) => {
    expect(classified(status, error).kind).toBe(kind);
  });

  it.each([
    [7000, { 'retry-after': '7' }],
    [90_000, { 'retry-after': 'Thu, 15 Jan 2026 09:01:30 GMT' }],
    [250, { 'retry-after-ms': '250', 'retry-after': '1' }],
    [1000, { 'retry-after-ms': '0', 'retry-after': '1' }],
    [360_500, { 'x-ratelimit-reset-tokens': '6m0.5s', 'x-ratelimit-remaining-tokens': '0' }],
    [
      12,
      {
        'x-ratelimit-reset-requests': '12ms',
        'x-ratelimit-reset-tokens': '1h',
        'x-ratelimit-remaining-tokens': '9',
      },
    ],
    [20_000, { 'anthropic-ratelimit-requests-reset': '2026-01-15T09:00:20Z' }],
    [5000, { 'x-ratelimit-reset': String(NOW + 5000) }],
    [5000, { 'x-ratelimit-reset': String(NOW / 1000 + 5) }],
    [undefined, { 'retry-after': 'soon' }],
  ])('is a wait of %s ms for %j', (waitMs, headers) => {
    expect(classified(429, 'Slow down', headers).waitMs).toBe(waitMs);
  });

  it.each([
    [34_000, geminiQuota('PerMinute')],
    [1500, 'Please try again in 1.5s.'],
    [3_600_000, 'You will regain access on 2026-01-15 at 10:00 UTC.'],
  ])('is a wait of %i ms in the body %j', (waitMs, error) => {
    expect(classified(429, error).waitMs).toBe(waitMs);
  });
});

describe('a reason', () => {
  it('names an HTTP status only when the provider sent one', () => {
    const body = { error: { message: 'Broken.', status_code: 502 } };
    const inAnswer = classify({ headers: {}, body }, NO_CENSOR, NOW);
    expect(inAnswer.reason).toBe('The provider failed (in its answer: Broken.)');
    expect(classified(502, 'Broken.').reason).toBe('The provider failed (HTTP 502: Broken.)');
  });
});

describe("a 400 that quotes the client's own names", () => {
  it.each([
    "Invalid schema for function 'get_credit_balance': 'x' is not valid.",
    "Invalid schema for function 'check_rate_limit': schema must have a 'type' key.",
    'tools.0.custom.input_schema.properties.requests_per_day: Field required',
    "messages[3]: no result for the call of tool 'is_overloaded'",
  ])('is no sign of trouble at the provider: %s', (message) => {
    expect(classified(400, { message, type: 'invalid_request_error' }).kind).toBe('bad_request');
  });

  it('is still read by its code', () => {
    const message = "attempted to call tool 'get_credit_balance'";
    expect(classified(400, { message, code: 'tool_use_failed' }).kind).toBe('refusal');
    expect(classified(400, { message, code: 'insufficient_quota' }).kind).toBe('quota');
  });
});
