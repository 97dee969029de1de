// A PostgreSQL server of the tests' own, so that they may kill it.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import { afterAll, beforeAll, describe, it, vi } from 'vitest';
import { freePort } from './free-port.ts';

const PROGRAMS = process.env.TURNOUT_TEST_POSTGRES;

/** The server refuses to run as root. */
function serverUser() {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

class Postgres {
  private dir = '';
  private port = 0;
  private server?: ChildProcess;
  private databases = 0;

  async create() {
    const user = serverUser();
    this.dir = mkdtempSync(join(tmpdir(), 'turnout-postgres-'));
    this.port = await freePort();
    if (user) chownSync(this.dir, user.uid, user.gid);
    const flags = ['--no-sync', '--auth=trust', '--username=turnout', '--encoding=UTF8', '--locale=C'];
    execFileSync(join(PROGRAMS, 'initdb'), [...flags, this.dir], { ...user, cwd: this.dir, env: {} });
    await this.start();
  }

  async start() {
    const flags = ['-D', this.dir, '-h', '127.0.0.1', '-p', `${this.port}`, '-k', '', '-c', 'fsync=off'];
    this.server = spawn(join(PROGRAMS, 'postgres'), flags, {
      ...serverUser(),
      cwd: this.dir,
      env: {},
      stdio: 'ignore',
    });
    await vi.waitFor(() => this.query(this.urlOf('postgres'), 'SELECT 1'), { timeout: 25_000 });
  }

  /** As a crash does: every connection is cut, and the next start has to recover. */
  async kill() {
    if (this.server?.kill('SIGQUIT')) await once(this.server, 'exit');
  }

  /** The server stays up, and the database is as new. */
  async empty(url: string) {
    await this.query(url, 'DROP SCHEMA public CASCADE; CREATE SCHEMA public');
  }

  async remove() {
    await this.kill();
    rmSync(this.dir, { recursive: true, force: true });
  }

  /** The URL of a new, empty database. */
  async newDatabase() {
    const name = `test_${++this.databases}`;
    await this.query(this.urlOf('postgres'), `CREATE DATABASE ${name}`);
    return this.urlOf(name);
  }

  async query(url: string, sql: string) {
    const client = new Client(url).on('error', () => undefined);
    await client.connect();
    return (await client.query(sql).finally(() => client.end())).rows;
  }

  private urlOf(database: string) {
    return `postgres://turnout:database-password@127.0.0.1:${this.port}/${database}`;
  }
}

/** A suite that needs PostgreSQL. Without it, it says so, so that a green run is not mistaken for proof. */
export function describeWithPostgres(title: string, suite: (postgres: Postgres) => void) {
  if (!PROGRAMS) {
    const reason = "set TURNOUT_TEST_POSTGRES to the folder of PostgreSQL's initdb and postgres";
    process.stderr.write(`Skipped "${title}": ${reason}.\n`);
    describe(title, () => it.skip(`skipped: ${reason}`));
    return;
  }
  describe(title, () => {
    const postgres = new Postgres();
    beforeAll(() => postgres.create(), 90_000);
    afterAll(() => postgres.remove());
    suite(postgres);
  });
}

/** The same suite on sql.js and on PostgreSQL. `newStore` gives the config's `store` section. */
export function describeOnBothEngines(
  title: string,
  suite: (newStore: () => Promise<object | undefined>) => void,
) {
  describe(`${title} (sql.js)`, () => suite(async () => undefined));
  describeWithPostgres(`${title} (PostgreSQL)`, (postgres) =>
    suite(async () => ({ url: await postgres.newDatabase() })),
  );
}
