// A real proxy on a temporary home. Whatever is started here ends with the test that started it.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { type Home, locateHome } from '../../src/config/home.ts';
import { type ProxyOptions, startProxy } from '../../src/server/start-proxy.ts';
import { ask } from './clients/ask.ts';
import type { AskOptions, Protocol } from './clients/types.ts';
import { afterUse } from './lifetime.ts';
import { type Reply, startProvider } from './scripted-provider.ts';

export { FakeClock } from './fake-clock.ts';
export * from './scripted-provider.ts';

export const CLIENT_KEY = 'test-client-key';
export const ADMIN_TOKEN = 'test-admin-token';
export const SECRETS_ENV = {
  TURNOUT_API_KEY: CLIENT_KEY,
  TURNOUT_ADMIN_TOKEN: ADMIN_TOKEN,
  TURNOUT_FIND_OLLAMA: '0',
};
export const HELLO = [{ role: 'user', content: 'Hello' }];

export function temporaryHome(): Home {
  const dir = mkdtempSync(join(tmpdir(), 'turnout-test-'));
  afterUse(() => rmSync(dir, { recursive: true, force: true }));
  return locateHome({ TURNOUT_HOME: dir });
}

export function writeConfig(home: Home, config: object | string) {
  writeFileSync(home.configPath, typeof config === 'string' ? config : JSON.stringify(config, null, 2));
}

/** Retries an assertion until it holds. */
export function eventually<Result>(assertion: () => Result | Promise<Result>) {
  return vi.waitFor(assertion, { timeout: 20_000, interval: 10 });
}

/** The ways to call a proxy that runs with the test secrets, in this process or another. */
export function clientsOf(url: string) {
  const send =
    (key: string) =>
    async (method: string, path: string, body?: unknown, headers = {}) => {
      const response = await fetch(url + path, {
        method,
        headers: { authorization: `Bearer ${key}`, 'content-type': 'application/json', ...headers },
        body: typeof body === 'string' ? body : JSON.stringify(body),
      });
      const text = await response.text();
      const isJson = response.headers.get('content-type')?.startsWith('application/json');
      return {
        status: response.status,
        headers: response.headers,
        text,
        body: isJson ? JSON.parse(text) : undefined,
      };
    };
  const call = send(CLIENT_KEY);
  const admin = send(ADMIN_TOKEN);
  return {
    url,
    call,
    admin,
    chat: (body = {}, headers = {}) =>
      call('POST', '/v1/chat/completions', { model: 'auto', messages: HELLO, ...body }, headers),
    /** Through the protocol's official SDK. */
    ask: (protocol: Protocol, options: Partial<AskOptions> = {}) =>
      ask(protocol, { url, key: CLIENT_KEY, model: 'auto', ...options }),
    stats: async () => (await admin('GET', '/statsz')).body,
    breakers: async () => (await admin('GET', '/statsz')).body.circuit_breakers,
  };
}

/** Pass the `home` of a closed proxy to restart it. */
export async function startTestProxy(config: object | string, options: Partial<ProxyOptions> = {}) {
  const home = options.home ?? temporaryHome();
  const env = { ...SECRETS_ENV, ...options.env };
  const logs: string[] = [];
  writeConfig(home, config);
  const log = (level: string, message: string) => void logs.push(`${level}: ${message}`);
  const proxy = await startProxy({ port: 0, log, ...options, home, env });
  afterUse(() => proxy.close(0));
  return { ...proxy, ...clientsOf(proxy.url), home, env, logs };
}

interface ChainOptions extends Partial<ProxyOptions> {
  /** Extra keys for the agent, for governance, for the server, and for each provider by name. */
  agent?: object;
  governance?: object;
  server?: object;
  providers?: Record<string, object>;
}

/** One scripted provider for each name, each with the model `m`, and the agent `build` that lists them in order. */
export async function startChain<Name extends string>(
  scripts: Record<Name, Reply | Reply[]>,
  options: ChainOptions = {},
) {
  const { agent, governance, server, providers: extras = {}, ...proxyOptions } = options;
  const providers = {} as Record<Name, Awaited<ReturnType<typeof startProvider>>>;
  const names = Object.keys(scripts) as Name[];
  for (const name of names) providers[name] = await startProvider(...([scripts[name]].flat() as Reply[]));
  const settingsOf = (name: Name) => ({
    base_url: providers[name].baseUrl,
    api_key: `sk-secret-${name}`,
    models: ['m'],
    ...extras[name],
  });
  const config = {
    server,
    providers: Object.fromEntries(names.map((name) => [name, settingsOf(name)])),
    agents: { build: { models: names.map((name) => `${name}/m`), ...agent } },
    // A canary would take a scripted reply whenever a test is slow, so the tests of canaries turn them on.
    governance: { retry_base_ms: 0, canary: false, ...governance },
  };
  return { ...providers, config, proxy: await startTestProxy(config, proxyOptions) };
}
