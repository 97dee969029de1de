// Keeps web pages and other users of the machine from spending the user's keys.
import { timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { isLoopback } from '../../config/values/loopback';
import { ClientError } from '../../protocols/client-error';
import type { App } from '../app';
import { hasChatGptSignIn, isClaudeSignIn, TURNOUT_KEY_HEADER } from '../plans/sign-ins';
import type { Route } from './route';

const WANTED: Record<Exclude<Route['access'], 'open'>, string> = {
  client: 'the client key, which `turnout key` prints, as "Authorization: Bearer" or "x-api-key"',
  admin: 'the admin token, from the file admin-token in Turnout\'s home, as "Authorization: Bearer"',
  either: 'the client key or the admin token as "Authorization: Bearer"',
};

const USUAL_HOST = /^(127\.0\.0\.1|localhost):\d+$/;

function withoutPort(host: string): string {
  return host.toLowerCase().replace(/:\d+$/, '');
}

/** A page can point a name of its own at this machine, but never an address. */
export function checkHost({ config, isExposed }: App, { host = '' }: IncomingHttpHeaders): void {
  if (USUAL_HOST.test(host)) return;
  const name = withoutPort(host);
  if (isLoopback(name) || (isExposed && isIP(name.replace(/^\[|\]$/g, '')))) return;
  if (config.current.server.allowed_hosts.some((allowed) => withoutPort(allowed) === name)) return;
  const fix = 'Use 127.0.0.1, or add the name to server.allowed_hosts.';
  throw new ClientError(403, 'forbidden_host', `The Host header names another machine. ${fix}`);
}

/** Whether the answer needs CORS headers. */
export function checkOrigin({ config }: App, { origin, host }: IncomingHttpHeaders): boolean {
  if (origin === undefined || origin === `http://${host}` || origin === `https://${host}`) return false;
  const isListed = (allowed: string): boolean => allowed.toLowerCase().replace(/\/$/, '') === origin;
  if (config.current.server.allowed_origins.some(isListed)) return true;
  const fix = 'To allow this one, add its origin to server.allowed_origins.';
  throw new ClientError(403, 'forbidden_origin', `Web pages may not call Turnout. ${fix}`);
}

function isSameSecret(offered: string, secret: string): boolean {
  const offeredBytes = Buffer.from(offered);
  const secretBytes = Buffer.from(secret);
  return offeredBytes.length === secretBytes.length && timingSafeEqual(offeredBytes, secretBytes);
}

function claudeSignInRefused(): ClientError {
  const fix = 'Run `turnout connect claude-code`, with --plan to use the plan first.';
  return new ClientError(401, 'plan_sign_in', `Turnout never takes a Claude plan's sign-in. ${fix}`);
}

/** Not 401, on which Codex would renew a sign-in that is fine. */
function codexKeyRefused(): ClientError {
  const fix = 'Run `turnout connect codex --plan` again.';
  return new ClientError(403, 'invalid_api_key', `The key in ${TURNOUT_KEY_HEADER} is not Turnout's. ${fix}`);
}

/** Some assistants send a key of their own in one place and Turnout's in another, so any match will do. */
export function checkAccess(app: App, route: Route, headers: IncomingHttpHeaders, pathKey?: string): void {
  const { access } = route;
  if (access === 'open') return;
  const bearer = headers.authorization?.replace(/^bearer\s+/i, '');
  if (bearer !== undefined && isClaudeSignIn(bearer)) throw claudeSignInRefused();
  if (access !== 'admin' && app.config.current.server.auth === 'none') return;
  const offered = [
    bearer,
    headers['x-api-key'],
    headers[TURNOUT_KEY_HEADER],
    headers['x-goog-api-key'],
    pathKey,
  ].filter((key) => typeof key === 'string');
  const offers = (secret: string): boolean => offered.some((key) => isSameSecret(key, secret));
  if (access !== 'admin' && offers(app.secrets.clientKey)) return;
  if (access !== 'client' && offers(app.secrets.adminToken)) return;
  if (bearer !== undefined && app.pages.admits(bearer, route)) return;
  if (hasChatGptSignIn(headers)) throw codexKeyRefused();
  const cause = offered.length === 0 ? 'No key was sent.' : "That key is not Turnout's for this route.";
  throw new ClientError(401, 'invalid_api_key', `${cause} Send ${WANTED[access]}.`);
}
