// Real processes, started and killed.
import { readdirSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { runCli, startServe } from '../support/cli.ts';
import { freePort } from '../support/free-port.ts';
import {
  chunk,
  eventually,
  STREAM_END,
  says,
  startProvider,
  startsStream,
  temporaryHome,
  writeConfig,
} from '../support/harness.ts';
import { numbersFrom } from '../support/writers.ts';

const KILLS = Number(process.env.TURNOUT_TEST_KILLS ?? 6);

async function configuredHome(...script) {
  const home = temporaryHome();
  const a = await startProvider(...script);
  writeConfig(home, { providers: { a: { base_url: a.baseUrl } }, agents: { build: { models: ['a/m'] } } });
  return { home, a };
}

describe('one owner', { timeout: 90_000 }, () => {
  it.each(['the same port', 'any port'])('is left of five processes started at once on %s', async (which) => {
    const { home } = await configuredHome(says('Hi'));
    const port = which === 'any port' ? 0 : await freePort();
    const results = await Promise.allSettled(
      numbersFrom(0, 5).map(() => startServe(home, ['--port', `${port}`])),
    );
    const refusals = results
      .filter((result) => result.status === 'rejected')
      .map(({ reason }) => reason.message);
    expect(refusals).toEqual(
      Array(4).fill(expect.stringMatching(/exited with 1: Turnout is already running/)),
    );
    const owner = results.find((result) => result.status === 'fulfilled').value;
    expect((await runCli(home, ['status'])).stdout).toContain(owner.url);
  });

  it.skipIf(process.platform === 'win32')('is not taken for gone while it is suspended', async () => {
    const { home } = await configuredHome(says('Hi'));
    const owner = await startServe(home);
    owner.child.kill('SIGSTOP');
    const [status, second] = await Promise.all([
      runCli(home, ['status']),
      runCli(home, ['serve', '--port', '0']),
    ]);
    expect(status.stderr).toContain(`The proxy at ${owner.url} does not answer`);
    expect(second.stderr).toContain('already running');
  });

  it('names a stranger on its port', async () => {
    const { home, a } = await configuredHome(says('Hi'));
    const { port } = new URL(a.origin);
    expect(await runCli(home, ['serve', '--port', port])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`Port ${port} is in use by another program`),
    });
  });

  it('hands over its port at SIGTERM, finishes its answer and never overwrites its successor', async () => {
    const { home, a } = await configuredHome(says('Hi'), startsStream(chunk({ content: 'Slow' })));
    const args = ['--port', `${await freePort()}`];
    const first = await startServe(home, args);
    await first.chat({}, { connection: 'close' });
    const answer = first.ask('openai-chat', { stream: true });
    await eventually(() => expect(a.requests).toHaveLength(2));
    first.child.kill('SIGTERM');
    const second = await eventually(() => startServe(home, args));
    expect((await second.stats()).models['a/m'].samples).toBe(1);
    await second.admin('POST', '/workspaces', { name: 'shop' });

    a.requests[1].response.end(STREAM_END);
    expect([(await answer).text, await first.exited]).toEqual(['Slow', 0]);
    await second.stop('SIGKILL');
    expect((await (await startServe(home)).admin('GET', '/workspaces/shop')).status).toBe(200);
  });
});

it(`holds every acknowledged write across ${KILLS} kills in the middle of writes`, {
  timeout: KILLS * 15_000,
}, async () => {
  const { home } = await configuredHome(says('Hi'));
  const acknowledged = new Map<string, number>();
  for (let round = 0; round <= KILLS; round++) {
    const proxy = await startServe(home);
    for (const [name, version] of acknowledged) {
      const { body } = await proxy.admin('GET', `/workspaces/${name}`);
      // One more may have been saved but not yet acknowledged.
      expect([version, version + 1]).toContain(body.version);
      expect(body.workspace_lock).toBeUndefined();
      if (body.version > 1) expect(body.agents.x.description).toBe(`version ${body.version}`);
      acknowledged.set(name, body.version);
    }
    expect(readdirSync(home.dir).filter((name) => /draft|damaged/.test(name))).toEqual([]);
    if (round === KILLS) break;
    for (const name of round === 0 ? ['one', 'two', 'three'] : []) {
      acknowledged.set(name, (await proxy.admin('POST', '/workspaces', { name })).body.version);
    }

    const keepWriting = async (name: string) => {
      for (;;) {
        const agent = { models: ['a/m'], description: `version ${acknowledged.get(name) + 1}` };
        const answer = await proxy.admin('PUT', `/workspaces/${name}/agents/x`, agent).catch(() => undefined);
        if (!answer) return;
        expect(answer.body.version).toBe(acknowledged.get(name) + 1);
        acknowledged.set(name, answer.body.version);
      }
    };
    const before = acknowledged.get('one');
    const writers = Promise.all([...acknowledged.keys()].map(keepWriting));
    await eventually(() => expect(acknowledged.get('one')).toBeGreaterThan(before));
    await delay(Math.random() * 100);
    await proxy.stop('SIGKILL');
    await writers;
  }
  expect(acknowledged.get('one')).toBeGreaterThan(KILLS);
});
