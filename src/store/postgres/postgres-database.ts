import { Pool, type PoolClient, TypeOverrides, types } from 'pg';
import { SECOND } from '../../base/clock';
import { codeOf, messageOf } from '../../base/thrown';
import { type Database, type Query, StoreError } from '../database';
import { migrate } from './migrate';

const NOW_MS = 'floor(extract(epoch FROM statement_timestamp()) * 1000)::double precision';
const MAX_CONNECTIONS = 8;
const TIMEOUT_MS = 5 * SECOND;
const DEADLOCK = '40P01';
const NO_SUCH_TABLE = '42P01';
const MAX_DEADLOCK_RETRIES = 3;
const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_ALTNAME/;
/** Unlike psql, `pg` checks the certificate under `sslmode=require`, which many hosts put in their URLs. */
const CERTIFICATE_FIX =
  'In store.url, name its authority with sslrootcert=FILE, or encrypt without checking with sslmode=no-verify.';

function createPool(url: string): Pool {
  const parsers = new TypeOverrides();
  // Sums come as text by default. Ours are far below the size at which a number loses digits.
  for (const type of [types.builtins.INT8, types.builtins.NUMERIC]) parsers.setTypeParser(type, Number);
  const pool = new Pool({
    connectionString: url,
    application_name: 'turnout',
    max: MAX_CONNECTIONS,
    connectionTimeoutMillis: TIMEOUT_MS,
    query_timeout: TIMEOUT_MS,
    keepAlive: true,
    types: parsers,
  });
  // A connection that breaks between queries is reported by the next one, and must not end the process.
  return pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
}

/** It connects when first used and again after any outage, so a process can start while the server is down. */
export class PostgresDatabase implements Database {
  readonly isShared = true;
  problem?: string;
  private readonly pool: Pool;
  /** Names the database without its password. */
  private readonly place: string;
  private migrated?: Promise<void>;

  constructor(url: string) {
    this.pool = createPool(url);
    const { host, pathname } = new URL(url);
    this.place = `The database at ${host}${pathname}`;
  }

  readonly read: Query = async (sql, values) => {
    await this.ready();
    return this.queryOn(this.pool)(sql, values);
  };

  async transaction<Result>(work: (query: Query) => Promise<Result>): Promise<Result> {
    await this.ready();
    for (let retries = 0; ; retries++) {
      try {
        return await this.runTransaction(work);
      } catch (error) {
        const isDeadlock = error instanceof StoreError && codeOf(error.cause) === DEADLOCK;
        if (!isDeadlock || retries === MAX_DEADLOCK_RETRIES) throw error;
      }
    }
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private ready(): Promise<void> {
    this.migrated ??= this.runTransaction((query) => migrate(query, this.place)).catch((error: unknown) => {
      this.migrated = undefined;
      this.problem = messageOf(error);
      throw error;
    });
    return this.migrated;
  }

  private async runTransaction<Result>(work: (query: Query) => Promise<Result>): Promise<Result> {
    const client = await this.watched(this.pool.connect());
    const query = this.queryOn(client);
    let isBroken = false;
    try {
      // A process that freezes in here must not keep its rows locked.
      await query(`BEGIN; SET LOCAL idle_in_transaction_session_timeout = ${TIMEOUT_MS}`);
      const result = await work(query);
      await query('COMMIT');
      return result;
    } catch (error) {
      // Dropping the connection rolls back too, and does not wait for a server that has stopped answering.
      isBroken =
        error instanceof StoreError ||
        (await client.query('ROLLBACK').then(
          () => false,
          () => true,
        ));
      throw error;
    } finally {
      client.release(isBroken);
    }
  }

  private queryOn(connection: Pool | PoolClient): Query {
    return async (sql, values) => {
      const { rows } = await this.watched(connection.query(sql.replaceAll('now_ms()', NOW_MS), values));
      this.problem = undefined;
      return rows;
    };
  }

  private async watched<Result>(operation: Promise<Result>): Promise<Result> {
    try {
      return await operation;
    } catch (error) {
      // The server can come back empty, as a container with no volume does.
      if (codeOf(error) === NO_SUCH_TABLE) this.migrated = undefined;
      const cause = messageOf(error) || codeOf(error);
      const fix = UNTRUSTED.test(codeOf(error) ?? '') ? CERTIFICATE_FIX : 'Check the server and store.url.';
      this.problem = `${this.place} can't be used (${cause}). ${fix} Model requests go on, and Turnout keeps trying.`;
      throw new StoreError(this.problem, { cause: error });
    }
  }
}
