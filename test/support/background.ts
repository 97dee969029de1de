// Background proxies outlive whatever started them, so the tests end them by the id in the home's claim.

import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { currentClaim, isRunning } from '../../src/server/owner/claims.ts';

export function endBackgroundProxy(home) {
  const claim = currentClaim(home);
  if (claim?.runsIn === 'background' && isRunning(claim.pid)) process.kill(claim.pid, 'SIGKILL');
}

/** A window that is closing may start a background proxy at any moment, and one that lives puts its home back. */
export async function endProcessesWithHome(home: string) {
  const end = (pid: string) => {
    try {
      const variables = readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0');
      return variables.includes(`HOME=${home}`) && process.kill(Number(pid), 'SIGKILL');
    } catch {
      return false;
    }
  };
  const endAll = () => readdirSync('/proc').filter((name) => /^\d+$/.test(name) && end(name));
  while (endAll().length > 0) await delay(20);
}

/** What other programs of the same user can read of a process. Only Linux shows it as files. */
export function commandLineAndEnvironment(pid) {
  return ['cmdline', 'environ'].map((file) => readFileSync(`/proc/${pid}/${file}`, 'utf8')).join('\n');
}

/** Clients that send one request after another and never retry, each on a new connection. */
export function keepAsking(url, key, clients) {
  const outcomes = [];
  let isStopped = false;
  const ask = () =>
    new Promise((resolve, reject) => {
      const options = { method: 'POST', agent: false, headers: { 'x-api-key': key } };
      request(`${url}/v1/chat/completions`, options, (response) => {
        text(response).then(() => resolve(response.statusCode), reject);
      })
        .on('error', reject)
        .end(JSON.stringify({ model: 'auto', messages: [{ role: 'user', content: 'Hello' }] }));
    });
  const loops = Array.from({ length: clients }, async () => {
    while (!isStopped) outcomes.push(await ask().catch((error) => error.code));
  });
  return async () => {
    isStopped = true;
    await Promise.all(loops);
    return outcomes;
  };
}
