import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AnthropicFoundry } from '@anthropic-ai/foundry-sdk';
import OpenAI from 'openai';
import { describe, expect, it } from 'vitest';
import { atOnce, CLAUDE_CODE, claudeSays, QUESTION, writeInHome } from '../../support/clouds.ts';
import {
  eventually,
  FakeClock,
  HELLO,
  type Received,
  says,
  startProvider,
  startTestProxy,
  temporaryHome,
} from '../../support/harness.ts';

const MINUTE = 60_000;

async function startAzure() {
  const home = temporaryHome();
  const clock = new FakeClock();
  const cloud = await startProvider(says('Hi'));
  const log = writeInHome(home, 'runs', '');
  const setAz = (script: string) =>
    writeInHome(home, 'bin/az', `#!/bin/sh\necho "$*" >> '${log}'\n${script}`, 0o700);
  const issue = (token: string) =>
    setAz(`echo '{"accessToken": "${token}", "expires_on": ${Math.floor(clock.now() / 1000) + 3600}}'`);
  issue('entra-token');
  const azure = { base_url: cloud.origin, sign_in: { type: 'azure' } };
  const env = { PATH: join(home.dir, 'bin'), AZURE_API_KEY: 'not-asked-for' };
  const proxy = await startTestProxy(
    { providers: { azure }, governance: { canary: false } },
    { home, clock, env },
  );
  const runs = () => readFileSync(log, 'utf8').split('\n').slice(0, -1);
  return { cloud, clock, proxy, setAz, issue, runs, chat: () => proxy.chat({ model: 'azure/my-gpt' }) };
}

function essentials({ url, body, headers }: Received) {
  const names = ['authorization', 'api-key', 'x-api-key', 'anthropic-version', 'anthropic-beta'];
  return { url, body, headers: names.map((name) => headers[name]) };
}

describe.skipIf(process.platform === 'win32')('Azure with an Entra sign-in', () => {
  it("is sent what OpenAI's SDK sends it", async () => {
    const { cloud, runs, chat } = await startAzure();
    const sdk = new OpenAI({ baseURL: `${cloud.origin}/openai/v1`, apiKey: async () => 'entra-token' });
    await sdk.chat.completions.create({ model: 'my-gpt', messages: HELLO });
    await chat();
    expect(essentials(cloud.requests[1])).toEqual(essentials(cloud.requests[0]));
    expect(runs()).toEqual([
      'account get-access-token --output json --resource https://cognitiveservices.azure.com',
    ]);
  });

  it("is sent for Claude what Anthropic's SDK sends it, with all of Claude Code's flags", async () => {
    const { cloud, proxy, runs } = await startAzure();
    cloud.script = [claudeSays('Hi')];
    const sdk = new AnthropicFoundry({
      baseURL: `${cloud.origin}/anthropic`,
      azureADTokenProvider: async () => 'entra-token',
    });
    const question = { ...QUESTION, ...CLAUDE_CODE.body };
    await sdk.messages.create({ model: 'claude-opus-5-5', ...question }, { headers: CLAUDE_CODE.headers });
    const headers = {
      ...CLAUDE_CODE.headers,
      'anthropic-version': cloud.requests[0].headers['anthropic-version'],
    };
    await proxy.call('POST', '/v1/messages', { model: 'azure/claude-opus-5-5', ...question }, headers);
    expect(essentials(cloud.requests[1])).toEqual(essentials(cloud.requests[0]));
    expect(runs()).toEqual(['account get-access-token --output json --resource https://ai.azure.com']);
  });

  it('renews a token once under load, shortly before it expires', async () => {
    const { cloud, clock, issue, runs, chat } = await startAzure();
    await atOnce(chat);
    await clock.advance(57 * MINUTE);
    issue('newer-token');
    await atOnce(chat);
    await eventually(async () => {
      await chat();
      expect(cloud.requests.at(-1).headers.authorization).toBe('Bearer newer-token');
    });
    expect(runs()).toHaveLength(2);
  });

  it('keeps a good token when its renewal fails, and then names the command', async () => {
    const { clock, setAz, chat } = await startAzure();
    await chat();
    setAz('echo "AADSTS700082: private words" >&2; exit 1');
    await clock.advance(57 * MINUTE);
    expect((await chat()).status).toBe(200);
    await clock.advance(4 * MINUTE);
    const { status, body } = await chat();
    expect(status).toBe(424);
    expect(body.error.message).toMatch(/exit code 1\. Run "az login"$/);
  });
});
