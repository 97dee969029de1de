import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';
import { expect, it, onTestFinished } from 'vitest';
import { PostgresDatabase } from '../../src/store/postgres/postgres-database.ts';
import { temporaryHome } from '../support/harness.ts';

const hasOpenSsl = spawnSync('openssl', ['version']).status === 0;
if (!hasOpenSsl) process.stderr.write("Skipped the database's certificate: it needs the openssl command.\n");

it.runIf(hasOpenSsl)(
  'a database with its own certificate is refused under sslmode=require, with the fix',
  async () => {
    const pem = join(temporaryHome().dir, 'own.pem');
    const newKey = [
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:prime256v1',
      '-nodes',
      '-keyout',
      `${pem}.key`,
    ];
    execFileSync('openssl', ['req', '-x509', ...newKey, '-subj', '/CN=db', '-out', pem], { stdio: 'pipe' });
    const identity = { isServer: true, key: readFileSync(`${pem}.key`), cert: readFileSync(pem) };
    // PostgreSQL answers a request for TLS with "S", and then begins the handshake.
    const server = createServer((socket) =>
      socket.once('data', () =>
        socket.write('S', () => new TLSSocket(socket, identity).on('error', () => {})),
      ),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const database = new PostgresDatabase(
      `postgres://turnout@127.0.0.1:${server.address().port}/turnout?sslmode=require`,
    );
    onTestFinished(async () => {
      await database.close();
      server.close();
    });
    await expect(database.read('SELECT 1')).rejects.toThrow(/sslrootcert.*sslmode=no-verify/);
  },
);
