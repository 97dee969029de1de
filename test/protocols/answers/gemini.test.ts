import { describe, expect, it } from 'vitest';
import { PROTOCOLS, startDialogue } from '../../support/clients/index.ts';
import { CLIENT_KEY, FakeClock, says, startChain } from '../../support/harness.ts';
import { shared } from '../../support/lifetime.ts';
import { sendsBytes, startReplay } from '../../support/replay.ts';
import { dataFrame } from '../../support/strict/answers/frames.ts';

const replay = shared(startReplay);

const event = (parts: object[], finishReason?: string, rest = {}) =>
  dataFrame({ candidates: [{ content: { role: 'model', parts }, finishReason }], ...rest });
const streamOf = (...frames: string[]) => ({ protocol: 'gemini' as const, body: frames.join('') });
const usage = { usageMetadata: { promptTokenCount: 9, candidatesTokenCount: 2, thoughtsTokenCount: 3 } };

function startPair(body: string, options = {}) {
  const providers = { first: { protocol: 'gemini' } };
  const scripts = { first: sendsBytes({ body }), second: says('Second') };
  return startChain(scripts, { providers, governance: { max_retries: 0 }, ...options });
}

describe("Gemini's answer", () => {
  it.each([
    ['RECITATION', 'content_filter'],
    ['PROHIBITED_CONTENT', 'content_filter'],
    ['LANGUAGE', 'content_filter'],
    ['CONTINUATION', 'length'],
  ])('that ends in %s is %s', async (word, finish) => {
    const answer = await replay().ask('openai-chat', streamOf(event([{ text: 'Hi' }], word)));
    expect(answer).toMatchObject({ text: 'Hi', finish });
  });

  it.each(['MALFORMED_FUNCTION_CALL', 'TOO_MANY_TOOL_CALLS', 'MISSING_THOUGHT_SIGNATURE', 'OTHER'])(
    'that ends in %s fails over unseen',
    async (word) => {
      for (const client of ['gemini', 'anthropic'] as const) {
        const { proxy } = await startPair(event([{ functionCall: { name: 'f', args: {} } }], word, usage));
        expect(await proxy.ask(client, { stream: true })).toMatchObject({ text: 'Second', tool_calls: [] });
      }
    },
  );

  it.each(PROTOCOLS)('keeps the text and usage that follow a finish reason, for %s', async (client) => {
    const frames = [event([{ text: 'Hel' }], 'STOP'), event([{ text: 'lo' }], 'STOP'), dataFrame(usage)];
    const answer = await replay().ask(client, { ...streamOf(...frames), sizes: [40] });
    expect(answer).toMatchObject({ text: 'Hello', input_tokens: 9, output_tokens: 5 });
  });

  it('is one block of text though a signature comes in the middle of it', async () => {
    const frames = [event([{ text: 'Hel', thoughtSignature: 'c2ln' }]), event([{ text: 'lo' }], 'STOP')];
    const { native } = await replay().ask('anthropic', streamOf(...frames));
    expect(native.content).toMatchObject([{ type: 'text', text: 'Hello' }]);
  });

  it('shows a Gemini client none of its calls when it breaks off', async () => {
    const begun = [event([{ text: 'Looking.' }]), event([{ functionCall: { name: 'f', args: {} } }])];
    const { text } = await replay().post('gemini', streamOf(...begun));
    expect(text).toMatch(/Looking.*broke off/s);
    expect(text).not.toContain('functionCall');
  });

  it('reaches a Gemini client as nothing but data events', async () => {
    const [first, last] = [event([{ text: 'Hi' }]), event([], 'STOP')];
    const noisy = streamOf(': ping\n\n', `event: message\n${first}`, ': ping\n\n', last, 'data: [DONE]\n\n');
    expect((await replay().post('gemini', noisy)).text).toBe(first + last);
  });

  it.each(['gemini', 'openai-chat'] as const)('keeps every digit of an argument, for %s', async (client) => {
    const whole =
      '{"candidates":[{"content":{"parts":[{"functionCall":{"name":"f","args":{"id":12345678901234567890}}}]}}]}';
    const { text } = await replay().post(client, { protocol: 'gemini', body: whole });
    expect(text).toContain('12345678901234567890');
  });

  it('has the signature on its text returned to it, and to no other account', async () => {
    const body = event([{ text: 'Hi' }]) + event([{ text: '', thoughtSignature: 'c2ln+/8=' }], 'STOP');
    const providers = { one: { protocol: 'gemini' }, other: { protocol: 'gemini' } };
    const scripts = {
      one: sendsBytes({ body }),
      other: sendsBytes({ body: event([{ text: 'Ok' }], 'STOP') }),
    };
    const { proxy, one, other } = await startChain(scripts, { providers });
    const dialogue = startDialogue('gemini', {
      url: proxy.url,
      key: CLIENT_KEY,
      model: 'one/m',
      question: 'Hi',
    });
    await dialogue.ask();
    await dialogue.say('More.').ask({ model: 'other/m' });
    await dialogue.say('More.').ask();
    expect(JSON.stringify(other.requests[0].body)).not.toContain('c2ln');
    expect(one.requests[1].body.contents[1].parts.at(-1).thoughtSignature).toBe('c2ln+/8=');
  });
});

describe("Gemini's 429", () => {
  const type = (name: string) => ({ '@type': `type.googleapis.com/google.rpc.${name}` });
  const limited = (quotaId: string, limit: number) => ({
    code: 429,
    status: 'RESOURCE_EXHAUSTED',
    message: `You exceeded your current quota, please check your plan and billing details.\n* Quota exceeded for metric: requests, limit: ${limit}, model: m\nPlease retry in 34.4s.`,
    details: [
      { ...type('QuotaFailure'), violations: [{ quotaId }] },
      { ...type('RetryInfo'), retryDelay: '34.4s' },
    ],
  });

  it.each([
    ['for a minute', limited('GenerateRequestsPerMinutePerProjectPerModel', 10), 'rate_limit', true],
    ['for a day', limited('GenerateRequestsPerDayPerProjectPerModel-FreeTier', 20), 'quota', false],
    ['with no allowance', limited('GenerateRequestsPerMinutePerProjectPerModel', 0), 'quota', false],
  ])('%s is waited out only if that helps', async (_title, error, outcome, isTriedAgain) => {
    const clock = new FakeClock();
    const { proxy, first } = await startPair('', { clock });
    first.script = [sendsBytes({ status: 429, body: JSON.stringify({ error }) })];
    await proxy.chat();
    const [record] = (await proxy.admin('GET', '/admin/requests')).body.requests;
    expect(record.attempts[0].outcome).toBe(outcome);
    await clock.advance(30_000);
    await proxy.chat();
    expect(first.requests).toHaveLength(1);
    await clock.advance(10_000);
    await proxy.chat();
    expect(first.requests).toHaveLength(isTriedAgain ? 2 : 1);
  });
});
