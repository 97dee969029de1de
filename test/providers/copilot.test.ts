import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  eventually,
  FakeClock,
  fails,
  replies,
  says,
  startProvider,
  startTestProxy,
  temporaryHome,
} from '../support/harness.ts';

const MINUTE = 60_000;

async function startCopilot(
  env: object = { GITHUB_TOKEN: 'gho_from_the_environment' },
  models: object[] = [],
  onExchange = undefined,
) {
  const clock = new FakeClock();
  const api = await startProvider(says('Hi'));
  const github = await startProvider();
  const exchanges: string[] = [];
  api.onGet = replies(200, { data: models });
  github.onGet = (received) => {
    exchanges.push(received.headers.authorization);
    const token = {
      token: `short-lived-${exchanges.length}`,
      expires_at: clock.now() / 1000 + 1800,
      refresh_in: 1500,
    };
    return (onExchange ?? replies(200, { ...token, endpoints: { api: api.origin } }))(received);
  };
  const settings = {
    base_url: github.origin,
    passthrough: true,
    options: { token_url: `${github.origin}/token` },
  };
  const config = { providers: { 'github-copilot': settings }, governance: { max_retries: 0 } };
  const proxy = await startTestProxy(config, { clock, env });
  const chat = (body = {}) => proxy.chat({ model: 'gpt-4o', ...body });
  return { api, github, exchanges, clock, proxy, chat };
}

describe('GitHub Copilot', () => {
  it('takes bare names, at the host that one shared exchange gave, under its own name', async () => {
    const { api, exchanges, chat } = await startCopilot();
    const answers = await Promise.all(Array.from({ length: 8 }, () => chat()));
    expect(answers.map(({ headers }) => headers.get('x-turnout-target'))).toEqual(
      Array(8).fill('github-copilot/gpt-4o'),
    );
    expect(exchanges).toEqual(['token gho_from_the_environment']);
    expect(api.requests[0]).toMatchObject({
      url: '/chat/completions',
      headers: {
        authorization: 'Bearer short-lived-1',
        'editor-version': expect.stringMatching(/^turnout\//),
      },
    });
    expect(JSON.stringify(api.requests[0]?.headers)).not.toMatch(/vscode|gho_/i);
  });

  it('hides its short-lived token where a raw answer echoes it', async () => {
    const { api, proxy } = await startCopilot();
    api.script = [(received) => replies(200, { got: received.headers.authorization })(received)];
    const answer = await proxy.call('POST', '/proxy/github-copilot/echo', {});
    expect(answer.body).toEqual({ got: 'Bearer [redacted]' });
  });

  it('gets a new token before the old one expires', async () => {
    const { api, clock, chat } = await startCopilot();
    await chat();
    await clock.advance(24 * MINUTE);
    await chat();
    await clock.advance(2 * MINUTE);
    await chat();
    expect(api.requests.map(({ headers }) => headers.authorization?.at(-1))).toEqual(['1', '1', '2']);
  });

  it('keeps using a token that is still good while GitHub is down', async () => {
    const { github, clock, chat } = await startCopilot();
    await chat();
    github.onGet = fails(503);
    await clock.advance(26 * MINUTE);
    expect((await chat()).status).toBe(200);
  });

  it('gets one new token after a 401, however many requests met it', async () => {
    const { api, exchanges, chat } = await startCopilot();
    api.script = [
      (received) => (received.headers.authorization?.endsWith('-1') ? fails(401) : says('Hi'))(received),
    ];
    const answers = await Promise.all([chat(), chat(), chat()]);
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
    expect(exchanges).toHaveLength(2);
  });

  it('gives up after a second 401, without showing the token', async () => {
    const { api, chat } = await startCopilot();
    api.script = [(received) => fails(401, `Bad ${received.headers.authorization}`)(received)];
    const { status, text } = await chat();
    expect([status, api.requests.length]).toEqual([424, 2]);
    expect(text).toContain('Bad Bearer [redacted]');
  });

  it.skipIf(process.platform === 'win32')('asks the GitHub CLI when it has no token', async () => {
    const { dir } = temporaryHome();
    writeFileSync(join(dir, 'gh'), '#!/bin/sh\n[ "$*" = "auth token" ] && echo gho_from_the_cli\n', {
      mode: 0o755,
    });
    const { exchanges, chat } = await startCopilot({ PATH: dir });
    expect((await chat()).status).toBe(200);
    expect(exchanges).toEqual(['token gho_from_the_cli']);
  });

  it('says what to do with no token at all, and with an account that gets none from the exchange', async () => {
    const tokenless = await startCopilot({ PATH: temporaryHome().dir });
    expect(await tokenless.chat()).toMatchObject({
      status: 424,
      text: expect.stringContaining('gh auth login'),
    });
    const unentitled = await startCopilot(undefined, [], replies(200, {}));
    expect(await unentitled.chat()).toMatchObject({
      status: 424,
      text: expect.stringContaining('account has Copilot'),
    });
  });

  it.each([404, 403])('sends the GitHub token itself when the exchange answers %s', async (status) => {
    const { github, exchanges, chat } = await startCopilot(undefined, [], fails(status));
    github.script = [says('Hi')];
    await eventually(() => expect(exchanges).toContain('Bearer gho_from_the_environment'));
    expect([(await chat()).status, (await chat()).status]).toEqual([200, 200]);
    expect(github.requests[0]).toMatchObject({
      url: '/chat/completions',
      headers: { authorization: 'Bearer gho_from_the_environment' },
    });
    expect(exchanges.filter((sent) => sent.startsWith('token '))).toHaveLength(1);
  });

  it('uses the protocol that its list gives for a model', async () => {
    const { api, proxy, chat } = await startCopilot(undefined, [
      { id: 'claude', supported_endpoints: ['/v1/messages'] },
    ]);
    await eventually(async () => expect((await proxy.call('GET', '/v1/models')).text).toContain('claude'));
    await chat({ model: 'claude' });
    expect(api.requests[0]).toMatchObject({
      url: '/v1/messages',
      headers: { authorization: 'Bearer short-lived-1' },
    });
  });

  it("marks the agent's own turns, and images", async () => {
    const { api, chat } = await startCopilot();
    const messages = [
      { role: 'user', content: [{ type: 'image_url', image_url: { url: 'data:image/png;base64,AAAA' } }] },
      {
        role: 'assistant',
        tool_calls: [{ id: 'c', type: 'function', function: { name: 'f', arguments: '{}' } }],
      },
      { role: 'tool', tool_call_id: 'c', content: 'Done' },
    ];
    await chat({ messages });
    expect(api.requests[0]?.headers).toMatchObject({
      'x-initiator': 'agent',
      'copilot-vision-request': 'true',
    });
  });
});
