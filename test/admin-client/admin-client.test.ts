import { describe, expect, it, onTestFinished } from 'vitest';
import { connectToGateway, findProxy } from '../../src/admin-client/admin-client.ts';
import {
  ADMIN_TOKEN,
  eventually,
  FakeClock,
  fails,
  replies,
  SECRETS_ENV,
  says,
  startChain,
  startProvider,
  temporaryHome,
} from '../support/harness.ts';

async function follow(proxy, workspace?: string) {
  const admin = await findProxy(proxy.home, proxy.env);
  const states = [];
  const leaving = new AbortController();
  onTestFinished(() => leaving.abort());
  const ended = admin.watch((state) => states.push(state), leaving.signal, workspace);
  await eventually(() => expect(states).not.toHaveLength(0));
  return { admin, ended, latest: () => states.at(-1) };
}

describe('following a proxy', () => {
  it('shows a breaker open, and half open when its cooldown ends with no request', async () => {
    const clock = new FakeClock();
    const { proxy } = await startChain({ a: fails(401), b: says('Hi') }, { clock });
    const { latest } = await follow(proxy);
    expect(latest().agents[0]).toMatchObject({ condition: 'ok', serving: 'a/m' });
    await proxy.chat();
    await clock.advance(1000);
    await eventually(() =>
      expect(latest().agents[0]).toMatchObject({ condition: 'fallback', serving: 'b/m' }),
    );
    expect(latest().providers.map(({ condition }) => condition)).toEqual(['down', 'ok']);
    await clock.advance(60_000);
    await eventually(() => expect(latest().providers[0].models[0].state).toBe('half_open'));
  });

  it('sends a large state less often than a small one', async () => {
    async function waitBeforeNextState(modelCount) {
      const clock = new FakeClock();
      const models = Array.from({ length: modelCount }, (_, index) => `a/model-${index}`);
      const { proxy } = await startChain({ a: says('Hi') }, { clock, agent: { models } });
      const { admin, latest } = await follow(proxy);
      await admin.holdOpen('a/model-0');
      const waitMs = Math.min(...clock.pending);
      await clock.advance(waitMs);
      await eventually(() => expect(latest().agents[0].condition).toBe('fallback'));
      return waitMs;
    }
    expect(await waitBeforeNextState(2)).toBe(100);
    expect(await waitBeforeNextState(500)).toBeGreaterThan(250);
  });

  it('shows a lease, and ends when the workspace or the proxy goes', async () => {
    const { proxy } = await startChain({ a: says('Hi') });
    await proxy.admin('POST', '/workspaces', { name: 'shop' });
    const [shop, main] = [await follow(proxy, 'shop'), await follow(proxy)];
    await proxy.admin('POST', '/workspaces/default/lock', { operation: 'Import' });
    await eventually(() => expect(main.latest().workspace.lock.operation).toBe('Import'));
    await main.admin.workspaces.remove('shop');
    await shop.ended;
    await expect(main.admin.watch(() => {}, new AbortController().signal, 'shop')).rejects.toMatchObject({
      code: 'workspace_not_found',
    });
    await proxy.close();
    await main.ended;
  });
});

describe("the editor's secrets", () => {
  it('make a target available, in memory only', async () => {
    const { proxy, a } = await startChain(
      { a: says('Hi') },
      { providers: { a: { api_key: '${secret:WORK}' } } },
    );
    const { admin, latest } = await follow(proxy);
    expect(latest().config.secret_names).toEqual(['WORK']);
    expect(await proxy.chat()).toMatchObject({
      status: 424,
      text: expect.stringContaining('Open a VS Code window'),
    });
    await admin.sendSecrets({ WORK: 'sk-from-the-editor' });
    await proxy.chat();
    expect(a.requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer sk-from-the-editor']);
    expect(JSON.stringify([await admin.state(), proxy.logs])).not.toContain('sk-from-the-editor');
  });

  it('and the token never reach a stranger on the port, even one that relays the challenge', async () => {
    const { proxy } = await startChain({ a: says('Hi') });
    const stranger = await startProvider(says('Hi'));
    const heard = [];
    stranger.onGet = async (received) => {
      heard.push(received.headers);
      replies(200, (await proxy.call('GET', received.url)).body)(received);
    };
    await expect(findProxy(proxy.home, proxy.env, stranger.origin)).rejects.toMatchObject({
      code: 'proxy_unproved',
    });
    expect(heard).toHaveLength(1);
    expect(JSON.stringify(heard)).not.toContain(ADMIN_TOKEN);
  });
});

it('finds no proxy in an empty home or after it has stopped', async () => {
  const { proxy } = await startChain({ a: says('Hi') });
  await proxy.close();
  expect([await findProxy(temporaryHome(), SECRETS_ENV), await findProxy(proxy.home, proxy.env)]).toEqual([
    undefined,
    undefined,
  ]);
});

it('connects to a gateway by its address, and writes under a name', async () => {
  const { proxy } = await startChain({ a: says('Hi') });
  await expect(connectToGateway(proxy.url, 'wrong')).rejects.toMatchObject({ code: 'invalid_api_key' });
  const admin = await connectToGateway(`${proxy.url}/v1/`, ADMIN_TOKEN, 'Zoë 李');
  await admin.switchAgent('build');
  expect((await admin.workspaces.versions('default'))[0].author).toBe('Zoë 李');
});
