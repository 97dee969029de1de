import { describe, expect, it } from 'vitest';
import { fails, replies, says, startChain } from '../../support/harness.ts';

async function firstOutcome(reply, fields = {}, a = {}) {
  const { proxy, b } = await startChain(
    { a: reply, b: says('From b') },
    { providers: { a }, agent: { failure_threshold: 1 } },
  );
  const answer = await proxy.chat(fields);
  const [{ attempts }] = (await proxy.admin('GET', '/admin/requests')).body.requests;
  const [health] = (await proxy.admin('GET', '/admin/health')).body.agents.build;
  return {
    outcome: attempts[0].outcome,
    status: answer.status,
    state: health.state,
    condition: health.condition,
    movedOn: b.requests.length === 1,
  };
}

describe('an error about the account or the model moves on, and needs the user', () => {
  it.each([
    ['auth', 400, { message: 'This organization has been disabled.' }],
    ['auth', 400, { message: 'Nein.', details: { error_code: 'organization_on_hold' } }],
    [
      'quota',
      400,
      { code: 'Arrearage', message: 'Access denied, please make sure your account is in good standing.' },
    ],
    ['quota', 429, { code: '1113', message: '余额不足或无可用资源包,请充值。' }],
    ['not_found', 410, { message: 'Gone.' }],
    ['not_found', 400, { message: 'The model `m` has been retired.' }],
    ['not_found', 400, { message: 'The supported API model names are x or y, but you passed m.' }],
  ])('%s for %i %j', async (outcome, status, error) => {
    expect(await firstOutcome(fails(status, error))).toMatchObject({
      outcome,
      movedOn: true,
      condition: 'needs_you',
    });
  });

  it('but a limit by the minute does not, whatever its code', async () => {
    const error = {
      code: 'insufficient_quota',
      message: 'You exceeded your current quota. See https://example.com/error-code#token-limit',
    };
    expect(await firstOutcome(fails(429, error))).toMatchObject({
      outcome: 'rate_limit',
      condition: 'limited',
    });
  });
});

describe('a refusal on grounds of content policy is offered to no one else', () => {
  it.each([
    [400, { code: 'content_policy_violation', message: 'No.' }],
    [
      400,
      { code: 'content_filter', message: "The prompt triggered Azure OpenAI's content management policy." },
    ],
    [
      400,
      {
        code: 'invalid_prompt',
        message: 'Your prompt was flagged as potentially violating our usage policy.',
      },
    ],
    [400, { code: 'data_inspection_failed', message: 'Input data may contain inappropriate content.' }],
    [400, { message: 'Content Exists Risk' }],
    [403, { message: 'Content violates usage guidelines. Failed check: SAFETY_CHECK_TYPE_BIO' }],
    [451, { type: 'censorship_blocked', message: 'Blocked.' }],
    [422, { message: 'input new_sensitive (1026)' }],
    [400, { message: 'Violated guardrail policy' }],
    [400, { code: '1301', message: '系统检测到输入或生成内容可能包含不安全或敏感内容' }],
    [403, { message: 'm requires moderation. Your input was flagged.' }],
  ])('%i %j', async (status, error) => {
    expect(await firstOutcome(fails(status, error), { future: true })).toMatchObject({
      status,
      movedOn: false,
      state: 'closed',
    });
  });

  it.each([
    [400, { message: "Unknown parameter: 'retention_policy'" }],
    [400, { message: "Unknown parameter: 'cache_policy'", param: 'cache_policy' }],
    [400, { message: 'cache_policy is not supported' }],
    [403, { message: 'Your account has been flagged for unusual activity.' }],
    [403, { message: 'This API key was flagged as leaked.' }],
    [403, { message: 'Your access was terminated for violating our usage policies' }],
    [403, { code: 'network_policy_violation', message: 'Requests from this address are blocked' }],
    [500, { code: 'content_filter_error', message: 'The content filtering service is unavailable' }],
    [404, { message: 'No endpoints found matching your data policy' }],
    [400, { message: "Invalid schema for function 'content_filter'" }],
  ])('which %i %j is not', async (status, error) => {
    expect(await firstOutcome(fails(status, error))).toMatchObject({ movedOn: true });
  });
});

describe("a failure inside a stream that is the request's own fault", () => {
  it.each([
    ['invalid_image', true],
    ['bio_policy', false],
  ])('%s is no outage', async (code, movedOn) => {
    const event = {
      type: 'response.failed',
      response: { id: 'resp_1', status: 'failed', error: { code, message: 'No.' } },
    };
    const reply = replies(200, `event: response.failed\ndata: ${JSON.stringify(event)}\n\n`);
    expect(await firstOutcome(reply, { stream: true }, { protocol: 'openai-responses' })).toMatchObject({
      outcome: 'bad_request',
      state: 'closed',
      movedOn,
    });
  });
});

describe('what the request holds does not decide whose fault it is', () => {
  it('where a 400 quotes a prompt about rate limits', async () => {
    const content = 'Please explain why my credit balance is too low and I hit a rate limit.';
    const outcome = await firstOutcome(fails(400, `Cannot parse: ${content}`), {
      messages: [{ role: 'user', content }],
    });
    expect(outcome).toMatchObject({ outcome: 'bad_request', state: 'closed', movedOn: true });
  });

  it.each([
    ['outage', 500, 'Internal error while streaming; the user may retry'],
    ['auth', 403, 'Forbidden for this user'],
  ])('where an ordinary %s uses everyday words', async (outcome, status, message) => {
    expect(await firstOutcome(fails(status, message), { user: 'u', seed: 1 })).toMatchObject({ outcome });
  });
});
