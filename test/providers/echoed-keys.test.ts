import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { chunk, fails, type Reply, replies, startChain, startsStream } from '../support/harness.ts';

const KEY = 'sk-Zq7/vault+0123456789abcdefXYZ';
const HEADER_KEY = 'hdr-Zq7-9876543210';
const QUERY_KEY = 'qry-Zq7-1357924680';
const ALL = `${KEY} ${encodeURIComponent(KEY)} ${HEADER_KEY}`;
const AS_TEXT = { 'content-type': 'text/plain' };

const inStream =
  (...before: string[]): Reply =>
  (received) => {
    startsStream(...before)(received);
    setImmediate(() => received.response.end(`data: ${JSON.stringify({ error: { message: ALL } })}\n\n`));
  };

const ECHOES: Record<string, Reply> = {
  'a 401': fails(401, `Incorrect API key provided: ${ALL} ${QUERY_KEY}`),
  'a 400, in every field': fails(400, { message: ALL, code: KEY, param: KEY, type: KEY }),
  'a 429, and its headers': fails(429, ALL, { 'x-request-id': KEY, 'x-ratelimit-remaining': KEY }),
  'plain text': replies(500, ALL, AS_TEXT),
  'broken JSON with escapes': replies(500, `{"error": "${ALL.replaceAll('/', '\\/')}`, AS_TEXT),
  'an overflow': fails(400, `maximum context length is 100 tokens for ${ALL}`),
  'the place where a long message is cut': fails(400, `${'x '.repeat(990)}${KEY}`),
  'the place where a quote is cut': fails(500, `${'x '.repeat(92)}${KEY}`),
  'an error under status 200': replies(200, { error: { message: ALL } }),
  'a redirect': replies(302, ALL, { ...AS_TEXT, location: `/elsewhere?key=${KEY}` }),
  'a stream before its first token': inStream(),
  'a stream after its first token': inStream(chunk({ role: 'assistant', content: 'Hi' })),
  'a list of models': replies(200, { data: [{ id: KEY }] }),
};

describe('a key that the provider echoes', () => {
  it.each(Object.keys(ECHOES))('in %s reaches no client, log, admin answer or store', async (name) => {
    const headers = { 'x-gateway-key': `Token ${HEADER_KEY}` };
    const settings = { api_key: KEY, headers, passthrough: true };
    const { proxy, a, config } = await startChain(
      { a: ECHOES[name] },
      { providers: { a: settings }, agent: { max_retries: 0 } },
    );
    a.onGet = ECHOES[name];
    const unsaved = { ...config.providers.a, base_url: `${a.baseUrl}?key=${QUERY_KEY}` };
    const answers = [await proxy.admin('POST', '/admin/providers/check', { name: 'new', config: unsaved })];
    const question = {
      model: 'auto',
      max_tokens: 9,
      messages: [{ role: 'user', content: 'Hello' }],
      input: 'Hello',
    };
    for (const route of [
      '/v1/chat/completions',
      '/v1/messages',
      '/v1/responses',
      '/api/chat',
      '/v1/embeddings',
    ]) {
      for (const stream of [true, false]) {
        await proxy.admin('POST', '/admin/breakers/reset', {});
        answers.push(await proxy.call('POST', route, { ...question, stream }));
      }
    }
    expect(a.requests.length).toBeGreaterThanOrEqual(8);
    answers.push(await proxy.call('POST', '/proxy/a/files', {}));
    answers.push(await proxy.admin('POST', '/admin/test', { agent: 'build' }));
    answers.push(await proxy.admin('POST', '/admin/providers/check', { name: 'a' }));
    for (const route of [
      '/statsz',
      '/metrics',
      '/admin/state',
      '/admin/health',
      '/admin/requests',
      '/admin/providers/models',
    ]) {
      answers.push(await proxy.admin('GET', route));
    }
    answers.push(await proxy.call('GET', '/v1/models'));
    await proxy.close();
    const seen = answers.map(({ text, headers }) => text + JSON.stringify([...headers]));
    const everything = [...seen, ...proxy.logs, readFileSync(proxy.home.storePath, 'latin1')];
    expect(everything.flatMap((text) => text.match(/.{0,80}Zq7.{0,40}/g) ?? [])).toEqual([]);
  });
});
