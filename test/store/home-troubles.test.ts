import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli, startServe } from '../support/cli.ts';
import { eventually, HELLO, temporaryHome } from '../support/harness.ts';

const FROM_FILES = { TURNOUT_API_KEY: '', TURNOUT_ADMIN_TOKEN: '' };
const DEMO = ['--port', '0', '--demo'];

async function isTaken(url: string, key: string) {
  const body = JSON.stringify({ model: 'auto', messages: HELLO });
  const headers = { authorization: `Bearer ${key.trim()}` };
  return (await fetch(`${url}/v1/chat/completions`, { method: 'POST', headers, body })).ok;
}

describe('a home that goes while the proxy runs', () => {
  it.each([
    ['deleted', (dir: string) => rmSync(dir, { recursive: true, maxRetries: 5 })],
    ['emptied', (dir: string) => readdirSync(dir).map((name) => rmSync(join(dir, name), { force: true }))],
  ])('is put back, with its key and its store, each time that it is %s', async (_title, remove) => {
    const home = temporaryHome();
    writeFileSync(join(home.dir, 'home-id'), 'of-the-editor');
    const proxy = await startServe(home, DEMO, FROM_FILES);
    const key = (await runCli(home, ['key'], FROM_FILES)).stdout;
    for (let round = 0; round < 2; round++) {
      remove(home.dir);
      await eventually(() => expect(existsSync(home.storePath)).toBe(true));
      expect(await runCli(home, ['key'], FROM_FILES)).toEqual({ code: 0, stdout: key, stderr: '' });
    }
    expect(await isTaken(proxy.url, key)).toBe(true);
    expect((await runCli(home, ['status'], FROM_FILES)).stdout).toContain(proxy.url);
    expect(readFileSync(join(home.dir, 'home-id'), 'utf8')).toBe('of-the-editor');
    expect(proxy.output.stderr).toContain('was deleted');
  });

  it("is not put back for the key's file alone, and the new key comes with the advice to restart", async () => {
    const home = temporaryHome();
    await startServe(home, DEMO, FROM_FILES);
    const before = readFileSync(join(home.dir, 'api-key'), 'utf8');
    rmSync(join(home.dir, 'api-key'));
    const { stdout, stderr } = await runCli(home, ['key'], FROM_FILES);
    expect(stdout).not.toBe(before);
    expect(stderr).toContain('Restart Turnout');
  });
});

it('a home with no hard links works, and still has one owner', async () => {
  const home = temporaryHome();
  const noLinks = join(temporaryHome().dir, 'no-links.cjs');
  const refusal = "Object.assign(new Error('operation not permitted'), { code: 'EPERM' })";
  writeFileSync(noLinks, `require('node:fs').linkSync = () => { throw ${refusal}; };`);
  const env = { ...FROM_FILES, NODE_OPTIONS: `--require ${JSON.stringify(noLinks)}` };
  const starts = await Promise.allSettled([1, 2, 3].map(() => startServe(home, DEMO, env)));
  const [proxy, ...others] = starts.flatMap((start) => (start.status === 'fulfilled' ? start.value : []));
  expect(others).toEqual([]);
  expect(await isTaken(proxy.url, (await runCli(home, ['key'], env)).stdout)).toBe(true);
  for (const { reason } of starts.filter(({ status }) => status === 'rejected')) {
    expect(reason.message).toContain('already running');
  }
});
