// A request that arrived during a hand-over is answered by the successor, which can record it.
import { once } from 'node:events';
import { type IncomingMessage, type ServerResponse, request as send } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { SECOND } from '../../base/clock';
import { ClientError } from '../../protocols/client-error';
import type { App } from '../app';
import { currentClaim } from './claims';

const SUCCESSOR_PATIENCE_MS = 5 * SECOND;
const CLAIM_POLL_MS = 10;

export function restarting(): ClientError {
  return new ClientError(503, 'restarting', 'Turnout is restarting. Try again.', { retryAfterSeconds: 1 });
}

/** Nothing when the successor never comes. */
export async function successorUrl({ home, instance }: App): Promise<string | undefined> {
  const deadline = performance.now() + SUCCESSOR_PATIENCE_MS;
  while (performance.now() < deadline) {
    const claim = currentClaim(home);
    if (claim && claim.instance !== instance) return claim.url;
    await delay(CLAIM_POLL_MS);
  }
  return undefined;
}

export async function passOn(
  app: App,
  request: IncomingMessage,
  response: ServerResponse,
  route: string,
): Promise<void> {
  // Events never end, and would keep this process alive. Their readers connect again by themselves.
  if (route === '/admin/events') return void response.destroy();
  const { method, url: path } = request;
  const headers = { ...request.headers, connection: 'close' };
  const url = await successorUrl(app);
  if (!url) throw restarting();
  if (request.socket.destroyed) return;
  const onward = send(url, { method, path, headers, agent: false });
  response.on('close', () => onward.destroy());
  request.pipe(onward);
  const [answer]: IncomingMessage[] = await once(onward, 'response').catch(() => []);
  if (!answer) throw restarting();
  onward.on('error', () => response.destroy());
  response.writeHead(answer.statusCode ?? 502, answer.headers);
  await pipeline(answer, response).catch(() => response.destroy());
}
