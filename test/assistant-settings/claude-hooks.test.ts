// Runs the hooks as Claude Code does: the command in its settings, through sh, with JSON on standard input.
import { exec } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { endBackgroundProxy } from '../support/background';
import { cliEnv, runCli } from '../support/cli';
import {
  CLIENT_KEY,
  clientsOf,
  eventually,
  says,
  startProvider,
  startTestProxy,
  temporaryHome,
  writeConfig,
} from '../support/harness';
import { CLAUDE_TOKEN, filesHolding } from '../support/plans';

const OWN_HOOK = { hooks: [{ type: 'command', command: 'date' }] };
const OWN = {
  env: { ANTHROPIC_BASE_URL: 'https://gateway.example.com' },
  hooks: { UserPromptSubmit: [OWN_HOOK] },
};
const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;
const limitUntil = (resetsAt) => ({
  isApiErrorMessage: true,
  apiError: 'usage_limit_reached',
  quotaLimits: { resetsAt },
});

async function workingConfig() {
  const { baseUrl } = await startProvider(says('From the agent'));
  return {
    providers: { work: { base_url: baseUrl, models: ['m', 'small'] } },
    agents: { build: { models: ['work/m'] } },
    aliases: { 'claude-*haiku*': 'work/small' },
  };
}

async function connected(home) {
  const path = join(home.dir, '.claude/settings.json');
  mkdirSync(join(home.dir, '.claude'));
  writeFileSync(path, JSON.stringify(OWN));
  expect(await runCli(home, ['connect', 'claude-code', '--plan', '--yes'])).toMatchObject({ code: 0 });
  const settings = () => JSON.parse(readFileSync(path, 'utf8'));
  const { hooks } = settings();
  const run = (event, input) =>
    new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
      const env = cliEnv(home, { CLAUDE_CODE_OAUTH_TOKEN: CLAUDE_TOKEN, ...settings().env });
      const child = exec(hooks[event].at(-1).hooks[0].command, { env }, (error, stdout, stderr) =>
        resolve({ code: Number(error?.code ?? 0), stdout, stderr }),
      );
      child.stdin.end(JSON.stringify(input));
    });
  const fail = (failure, { session_id = 'one', shown = "You've hit your limit" } = {}) => {
    const transcript_path = join(home.dir, `${session_id}.jsonl`);
    writeFileSync(
      transcript_path,
      `${JSON.stringify({ type: 'assistant', ...failure })}\n{"type":"other"}\n`,
    );
    return run('StopFailure', {
      session_id,
      transcript_path,
      error: 'rate_limit',
      last_assistant_message: shown,
    });
  };
  return { path, settings, fail, prompt: () => run('UserPromptSubmit', { prompt: 'Hello' }) };
}

async function withProxy(config?) {
  const proxy = await startTestProxy(config ?? (await workingConfig()));
  const plans = async () => (await proxy.admin('GET', '/admin/state')).body.plans;
  return { proxy, plans, ...(await connected(proxy.home)) };
}

const askFor = (proxy, model) =>
  proxy.call('POST', '/v1/messages', { model, max_tokens: 9, messages: [{ role: 'user', content: 'Hi' }] });

describe.skipIf(process.platform === 'win32')("Claude Code's hooks", () => {
  test('at the limit each session is woken once, and stays on Turnout before the reset', async () => {
    const { proxy, plans, settings, fail, prompt, path } = await withProxy();
    expect(settings()).toMatchObject({ env: OWN.env, hooks: { UserPromptSubmit: [OWN_HOOK, {}] } });
    expect((await askFor(proxy, 'claude-opus-5-5')).status).toBe(404);

    const reset = inSeconds(3600);
    const wakings = await Promise.all(
      ['one', 'two', 'three'].map((session_id) => fail(limitUntil(reset), { session_id })),
    );
    for (const waking of wakings)
      expect(waking).toMatchObject({ code: 2, stderr: expect.stringContaining('"build"') });
    expect(await fail(limitUntil(reset))).toMatchObject({ code: 0 });
    expect(await prompt()).toMatchObject({ code: 0, stdout: '' });
    expect(settings().env).toEqual({ ANTHROPIC_BASE_URL: proxy.url, ANTHROPIC_AUTH_TOKEN: CLIENT_KEY });
    expect(await plans()).toMatchObject([
      { condition: 'ran_out', returns_at: new Date(reset * 1000).toISOString(), serving: 'work/m' },
    ]);
    expect((await askFor(proxy, 'claude-opus-5-5')).headers.get('x-turnout-target')).toBe('work/m');
    expect((await askFor(proxy, 'claude-haiku-4-5')).headers.get('x-turnout-target')).toBe('work/small');

    const later = { hooks: [{ type: 'command', command: 'later' }] };
    writeFileSync(
      path,
      JSON.stringify({
        ...settings(),
        hooks: { ...settings().hooks, StopFailure: [...settings().hooks.StopFailure, later] },
      }),
    );
    await runCli(proxy.home, ['disconnect', 'claude-code', '--yes']);
    expect(settings()).toEqual({ ...OWN, hooks: { ...OWN.hooks, StopFailure: [later] } });
    await eventually(async () => expect(await plans()).toEqual([]));
    // A session that was open still has the hook.
    expect(await fail(limitUntil(reset))).toMatchObject({ code: 0 });
    expect(settings().env).toEqual(OWN.env);
  });

  test('the first prompt after the reset goes back, and the next limit is handled anew', async () => {
    const { proxy, plans, settings, fail, prompt, path } = await withProxy();
    expect(await fail(limitUntil(inSeconds(1)))).toMatchObject({ code: 2 });
    expect(JSON.parse((await prompt()).stdout).systemMessage).toContain('back on your Claude plan');
    expect(settings().env).toEqual({ ...OWN.env, ANTHROPIC_AUTH_TOKEN: '' });
    await eventually(async () => expect(await plans()).toEqual([]));
    expect((await runCli(proxy.home, ['doctor'])).stdout).toContain('Your plan answers first');

    // This time the transcript does not say when the plan returns.
    expect(await fail({ isApiErrorMessage: true })).toMatchObject({ code: 2 });
    await runCli(proxy.home, ['disconnect', 'claude-code', '--yes']);
    expect(readFileSync(path, 'utf8')).toBe(JSON.stringify(OWN));
  });

  test('a throttle changes nothing', async () => {
    const { settings, fail } = await withProxy();
    const shown = 'API Error: Server is temporarily limiting requests (not your usage limit)';
    expect(await fail({ isApiErrorMessage: true }, { shown })).toMatchObject({ code: 0 });
    expect(settings().env).toEqual(OWN.env);
  });

  test.each([
    ['only the demo', {}],
    [
      'an agent with no key',
      { providers: { openai: {} }, agents: { build: { models: ['openai/gpt-5.5'] } } },
    ],
  ])('with %s, Claude Code stays on its plan', async (_what, config) => {
    const { settings, fail } = await withProxy(config);
    expect(await fail(limitUntil(inSeconds(60)))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no agent'),
    });
    expect(settings().env).toEqual(OWN.env);
  });

  test('they start Turnout, and go back to the plan when it no longer starts', async () => {
    const home = temporaryHome();
    onTestFinished(() => endBackgroundProxy(home));
    const config = await workingConfig();
    writeConfig(home, config);
    const { settings, fail, prompt } = await connected(home);
    writeConfig(home, { ...config, server: { port: 0 } });
    expect(await fail(limitUntil(inSeconds(3600)))).toMatchObject({ code: 2 });
    expect((await askFor(clientsOf(settings().env.ANTHROPIC_BASE_URL), 'claude-opus-5-5')).status).toBe(200);

    await runCli(home, ['stop']);
    writeConfig(home, '{ broken');
    expect(await prompt()).toMatchObject({ code: 0, stdout: expect.stringContaining('back on its plan') });
    expect(await fail(limitUntil(inSeconds(3600)))).toMatchObject({ code: 1 });
    expect(settings().env).toEqual({ ...OWN.env, ANTHROPIC_AUTH_TOKEN: '' });
    expect(existsSync(join(home.dir, 'claude-plan.json'))).toBe(false);
    expect(filesHolding(home.dir, [CLAUDE_TOKEN])).toEqual([]);
  });
});
