import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../../src/base/clock.ts';
import { runCli, startServe } from '../../support/cli.ts';
import {
  ADMIN_TOKEN,
  eventually,
  FakeClock,
  says,
  startChain,
  temporaryHome,
} from '../../support/harness.ts';

const newCode = async (proxy) => (await proxy.admin('POST', '/admin/ui-code')).body.code;
const redeem = (proxy, code) => proxy.call('POST', '/ui/session', { code }, { authorization: '' });
const statusWith = async (proxy, token, method, path, body = undefined) =>
  (await proxy.call(method, path, body, { authorization: `Bearer ${token}` })).status;

test('a code needs the admin token, works once and expires', async () => {
  const clock = new FakeClock();
  const { proxy } = await startChain({ a: says('Hi') }, { clock });
  expect((await proxy.call('POST', '/admin/ui-code')).status).toBe(401);

  const [used, late] = [await newCode(proxy), await newCode(proxy)];
  expect((await redeem(proxy, used)).status).toBe(201);
  expect((await redeem(proxy, used)).status).toBe(401);
  await clock.advance(5 * MINUTE);
  for (const code of [late, '', 7, undefined])
    expect((await redeem(proxy, code)).text).toContain('turnout ui');
});

test("a page's token opens what the page needs and nothing else, for a day", async () => {
  const clock = new FakeClock();
  const { proxy } = await startChain({ a: says('Hi') }, { clock });
  const { token } = (await redeem(proxy, await newCode(proxy))).body;
  const status = (method, path, body = undefined) => statusWith(proxy, token, method, path, body);

  expect(await status('POST', '/admin/breakers/open', { key: 'a/m' })).toBe(200);
  expect(await status('PATCH', '/workspaces/default', { active_agent: 'build' })).toBe(200);
  for (const path of ['/admin/ui-code', '/admin/secrets', '/workspaces', '/v1/chat/completions']) {
    expect(await status('POST', path, {})).toBe(401);
  }
  expect(await status('PUT', '/workspaces/default/agents/build', { models: ['a/m'] })).toBe(401);
  expect(await statusWith(proxy, await newCode(proxy), 'POST', '/admin/breakers/reset', {})).toBe(401);

  await clock.advance(24 * HOUR);
  expect(await status('POST', '/admin/breakers/reset', {})).toBe(401);
});

test('`turnout ui` prints a link to a page that holds no data and loads only its own files', async () => {
  const home = temporaryHome();
  const proxy = await startServe(home, ['--port', '0', '--demo']);
  const { stdout } = await runCli(home, ['ui', '--no-open']);
  expect(stdout).toMatch(new RegExp(`^${proxy.url}/ui#code=[\\w-]{32}\\n$`));
  expect(stdout).not.toContain(ADMIN_TOKEN);

  const page = await fetch(`${proxy.url}/ui/`);
  const html = await page.text();
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(html).not.toContain('demo');
  const files = [...html.matchAll(/(?:src|href)="(.+?)"/g)].map(([, file]) => new URL(file, page.url));
  expect(await Promise.all(files.map(async (file) => (await fetch(file)).status))).toEqual([200, 200, 200]);

  const unknown = await runCli(home, ['ui', '--no-open', '--workspace', 'shop']);
  expect([unknown.code, unknown.stderr]).toEqual([1, expect.stringContaining('shop')]);
});

test.skipIf(process.platform === 'win32')('`turnout ui` gives the browser a link of its own', async () => {
  const home = temporaryHome();
  const proxy = await startServe(home, ['--port', '0', '--demo']);
  const browser = join(home.dir, 'browser');
  writeFileSync(browser, '#!/bin/sh\necho "$1" > "$0.link"\n');
  chmodSync(browser, 0o700);

  const { stdout } = await runCli(home, ['ui'], { BROWSER: browser });
  await eventually(() => expect(readFileSync(`${browser}.link`, 'utf8')).toMatch(/#code=.+\n/));
  for (const link of [stdout, readFileSync(`${browser}.link`, 'utf8')]) {
    expect((await redeem(proxy, link.trim().split('=')[1])).status).toBe(201);
  }
  expect((await runCli(home, ['ui'], { BROWSER: join(home.dir, 'missing') })).code).toBe(0);
});
