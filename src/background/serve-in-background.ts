// The life of the background process.

import { json } from 'node:stream/consumers';
import { MINUTE, systemClock } from '../base/clock';
import { keepRuntimeLean } from '../base/lean-runtime';
import { untilToldToStop } from '../base/stop-signals';
import { messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { VERSION } from '../base/version';
import { loadProxy } from '../server/load-proxy';
import { successorUrl } from '../server/owner/pass-on';
import type { RunningProxy } from '../server/start-proxy';
import { logToFile } from './log-file';
import { type Orders, ordersForSuccessor, type Report } from './orders';
import { askOwnerToLeave } from './take-over';
import { untilIdle } from './until-idle';
import { forgetWanted } from './wanted';

/** Nobody waits for this process once it has a successor, so the requests that it passed on can take their time. */
const PASSED_ON_DRAIN_MS = 60 * MINUTE;

function report(outcome: Report): void {
  process.stdout.write(`${JSON.stringify(outcome)}\n`);
}

async function start({ isSuccessor, ...orders }: Orders): Promise<RunningProxy> {
  const { home } = orders;
  // Names are then looked up as the system does it, which on Windows ignores their case.
  const env = Object.assign(process.env, orders.env);
  const { startProxy } = await loadProxy();
  const proxy = await startProxy({
    ...orders,
    env,
    log: logToFile(home),
    runsIn: 'background',
    findsOllama: true,
    askOwnerToLeave: isSuccessor
      ? (owner, providers) => askOwnerToLeave(home, env, owner, providers)
      : undefined,
  });
  // A window would not run it with these.
  const hasOwnSettings = orders.demo || (orders.configPath ?? orders.host ?? orders.port) !== undefined;
  if (isSuccessor || !hasOwnSettings) proxy.app.departure.handOverTiming = 'between-requests';
  return proxy;
}

/** A window can be closed in the very moment in which it takes over. This process then serves again. */
async function leaveToSuccessor(proxy: RunningProxy): Promise<void> {
  const { app, close } = proxy;
  const closed = close(PASSED_ON_DRAIN_MS);
  if (await successorUrl(app)) {
    app.engine.log('info', 'A window has taken the proxy back.');
    return closed;
  }
  await closed;
  return serveUntilDone(await start(ordersForSuccessor(proxy)));
}

async function serveUntilDone(proxy: RunningProxy): Promise<void> {
  const { url, app, close } = proxy;
  const { log } = app.engine;
  log('info', `Turnout ${VERSION} serves ${url} in the background (process ${process.pid}).`);
  const life = new AbortController();
  const reason = await Promise.race([
    app.departure.asked,
    untilToldToStop(life.signal).then(() => 'stop'),
    untilIdle(app.departure, systemClock, life.signal).then(() => 'idle'),
  ]);
  life.abort();
  if (reason === 'hand-over') return leaveToSuccessor(proxy);
  log('info', reason === 'idle' ? 'Stopping after a day with no request.' : 'Stopping.');
  await close();
  if (reason === 'idle') forgetWanted(app.home);
}

export async function serveInBackground(): Promise<number> {
  keepRuntimeLean();
  const orders = (await json(process.stdin)) as Orders;
  let proxy: RunningProxy;
  try {
    proxy = await start(orders);
  } catch (error) {
    logToFile(orders.home)('error', messageOf(error));
    report({ code: error instanceof UserError ? error.code : 'unexpected', message: messageOf(error) });
    return 1;
  }
  const served = serveUntilDone(proxy);
  report({ url: proxy.url });
  await served;
  return 0;
}
