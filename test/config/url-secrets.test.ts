import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readConfig } from '../../src/config/live-config.ts';
import { effectiveConfig } from '../../src/config/mask.ts';
import { fails, startProvider, startTestProxy } from '../support/harness.ts';

const KEY = 'Zq7-0123456789abcdef';

describe('what a reference puts into a URL', () => {
  const shown = (written) => {
    const env = { KEY, WHOLE: `https://llm.example.com/${KEY}/v1` };
    const secrets = new Map([['KEY', KEY]]);
    const { config } = readConfig({ path: '', required: false, demo: false, env, secrets, written });
    return JSON.stringify(effectiveConfig(config));
  };
  const work = { base_url: 'https://llm.example.com/v1' };
  const options = { token_url: 'https://git.example.com/${env:KEY}' };

  it.each([
    [
      'llm.example.com/********/v1',
      { providers: { work: { base_url: 'https://llm.example.com/${env:KEY}/v1' } } },
    ],
    ['llm.example.com/********', { providers: { work: { url: 'https://llm.example.com/${secret:KEY}' } } }],
    ['"base_url":"********"', { providers: { work: { base_url: '${env:WHOLE}' } } }],
    ['git.example.com/********', { providers: { work: { ...work, options } } }],
    [
      'git.example.com/********',
      { providers: { work }, agents: { x: { models: [{ provider: 'work', options }] } } },
    ],
    ['postgres://********@db', { store: { url: 'postgres://${env:KEY}@db/turnout' } }],
  ])('is masked in the effective config: %s', (expected, written) => {
    expect(shown(written)).toContain(expected);
    expect(shown(written)).not.toContain(KEY);
  });

  it.each(['${env:HOST}/${env:KEY}/v1', '${env:WHOLE}'])(
    'is redacted when a provider echoes %s',
    async (base_url) => {
      const a = await startProvider((received) => fails(404, `No route ${received.url}`)(received));
      const HOST = new URL(a.baseUrl).origin;
      const config = {
        providers: { a: { base_url, passthrough: true } },
        agents: { build: { models: ['a/m'] } },
      };
      const proxy = await startTestProxy(config, { env: { HOST, KEY, WHOLE: `${HOST}/${KEY}/v1` } });
      const answers = [await proxy.chat(), await proxy.call('POST', '/proxy/a/x', {})];
      for (const { text } of answers) expect(text).toContain('No route /[redacted]/v1');
      expect(a.requests[0].url).toBe(`/${KEY}/v1/chat/completions`);
      await proxy.close();
      expect(proxy.logs.join() + readFileSync(`${proxy.home.dir}/state.sqlite`, 'latin1')).not.toContain(KEY);
    },
  );
});
