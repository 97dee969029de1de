import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import initSqlJs from 'sql.js';
import { describe, expect, it } from 'vitest';
import { SqliteThread } from '../../src/store/sqlite/sqlite-thread.ts';
import { eventually, FakeClock, says, startChain, temporaryHome } from '../support/harness.ts';

const switchAgent = (proxy) => proxy.admin('PATCH', '/workspaces/default', { active_agent: 'build' });
const problemOf = async (proxy) => (await proxy.admin('GET', '/admin/state')).body.store_problem;

async function savedStore() {
  const { proxy } = await startChain({ a: says('Hi') });
  await proxy.chat({ messages: [{ role: 'user', content: 'A private prompt' }] });
  await switchAgent(proxy);
  await proxy.close();
  return readFileSync(proxy.home.storePath);
}

async function edited(bytes: Uint8Array | undefined, sql: string) {
  const database = new (await initSqlJs()).Database(bytes);
  return Buffer.from(database.run(sql).export());
}

async function startOn(bytes: Buffer) {
  const home = temporaryHome();
  writeFileSync(home.storePath, bytes);
  return (await startChain({ a: says('Hi') }, { home })).proxy;
}

describe('saving', () => {
  it('happens within 5 s, off the request path, to a private file', async () => {
    const clock = new FakeClock();
    const { proxy } = await startChain({ a: says('Hi') }, { clock });
    await proxy.chat();
    expect(() => statSync(proxy.home.storePath)).toThrow();
    await clock.advance(5000);
    await eventually(() => expect(readFileSync(proxy.home.storePath, 'latin1')).toContain('a/m'));
    if (process.platform !== 'win32') expect(statSync(proxy.home.storePath).mode & 0o777).toBe(0o600);
  });

  it('stores no key, prompt or secret of its own', async () => {
    expect((await savedStore()).toString('latin1')).not.toMatch(
      /sk-secret|private prompt|test-client-key|test-admin-token/,
    );
  });

  it('that fails is not acknowledged, loses nothing and stops no model request', async () => {
    const { proxy } = await startChain({ a: says('Hi') });
    await switchAgent(proxy);
    const saved = readFileSync(proxy.home.storePath);
    // A folder in the draft's place refuses the write even to root.
    const obstacle = `${proxy.home.storePath}.${process.pid}.draft`;
    mkdirSync(obstacle);
    expect(await switchAgent(proxy)).toMatchObject({
      status: 503,
      body: { message: expect.stringContaining("Can't save") },
    });
    expect((await proxy.chat()).status).toBe(200);
    await proxy.app.store.sync();
    expect(await problemOf(proxy)).toContain(proxy.home.storePath);
    expect(readFileSync(proxy.home.storePath).equals(saved)).toBe(true);

    rmSync(obstacle, { recursive: true });
    expect((await switchAgent(proxy)).body.version).toBe(3);
    expect(await problemOf(proxy)).toBeUndefined();
    await proxy.close();
    expect((await (await startOn(readFileSync(proxy.home.storePath))).stats()).models['a/m'].requests).toBe(
      1,
    );
  });
});

describe("the end of SQLite's thread", () => {
  it('is reported, refuses writes, keeps the file and stops no model request', async () => {
    const { proxy } = await startChain({ a: says('Hi') });
    await switchAgent(proxy);
    const saved = readFileSync(proxy.home.storePath);
    await SqliteThread.get().worker.terminate();

    expect(await switchAgent(proxy)).toMatchObject({
      status: 503,
      body: { message: expect.stringContaining('Restart Turnout') },
    });
    expect(await problemOf(proxy)).toMatch(/^The store's thread has ended/);
    expect((await proxy.chat()).status).toBe(200);
    await proxy.close();
    expect(readFileSync(proxy.home.storePath).equals(saved)).toBe(true);
    expect((await switchAgent(await startOn(saved))).body.version).toBe(3);
  });
});

describe('a file that is', () => {
  it.each<[string, (good: Buffer) => Buffer | Promise<Buffer>]>([
    ['no database', () => Buffer.from('Not a database, but longer than its header would be. '.repeat(9))],
    ['empty', () => Buffer.alloc(0)],
    ['cut short', (good) => good.subarray(0, good.length / 2)],
    ['overwritten in the middle', (good) => good.fill(0xff, 4096, 12_288)],
    ["another program's", () => edited(undefined, 'CREATE TABLE notes (text)')],
    ['short of a table', (good) => edited(good, 'DROP TABLE breakers')],
  ])('%s is set aside and reported', async (_name, damage) => {
    const damaged = await damage(await savedStore());
    const proxy = await startOn(damaged);
    const aside = readdirSync(proxy.home.dir).find((name) => name.includes('.damaged-'));
    expect(readFileSync(join(proxy.home.dir, aside)).equals(damaged)).toBe(true);
    expect([(await proxy.chat()).status, (await switchAgent(proxy)).status]).toEqual([200, 200]);
    expect(await problemOf(proxy)).toContain(aside);
    expect(proxy.logs.join()).toContain(aside);
  });

  it('from a newer version is left untouched', async () => {
    const newer = await edited(await savedStore(), 'PRAGMA user_version = 99');
    const proxy = await startOn(newer);
    expect((await proxy.chat()).status).toBe(200);
    expect(await switchAgent(proxy)).toMatchObject({
      status: 503,
      body: { message: expect.stringContaining('newer Turnout') },
    });
    await proxy.close();
    expect(readFileSync(proxy.home.storePath).equals(newer)).toBe(true);
  });

  it('unreadable is left alone, and model requests go on', async () => {
    const home = temporaryHome();
    mkdirSync(home.storePath);
    const { proxy } = await startChain({ a: says('Hi') }, { home });
    expect([(await proxy.chat()).status, (await switchAgent(proxy)).status]).toEqual([200, 503]);
    expect(await problemOf(proxy)).toContain('left untouched');
  });
});
