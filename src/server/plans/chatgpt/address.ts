// The only place from which a ChatGPT sign-in leaves Turnout.
import type { IncomingHttpHeaders } from 'node:http';
import type { ProviderRequest } from '../../../providers/transport';
import type { Call } from '../../http/route';
import { ACCOUNT_HEADER, isCodexHeader } from '../sign-ins';

/** These describe one connection, or a body's form on it. */
const OF_ONE_HOP =
  /^(host|connection|keep-alive|te|trailer|upgrade|expect|proxy-.*|transfer-encoding|(content|accept)-encoding|content-length)$/;
const OF_TURNOUT = /^(x-turnout-.*|x-api-key)$/;
/** These would act on Turnout's own origin. */
const OF_ORIGIN = /^(set-cookie|location|alt-svc|strict-transport-security|access-control-.*)$/;
const USAGE = /^x-codex-(primary|secondary|credits)-/;

function pick(headers: IncomingHttpHeaders, keeps: (name: string) => boolean): Record<string, string> {
  const kept = Object.entries(headers).filter(([name]) => keeps(name));
  return Object.fromEntries(kept.map(([name, value]) => [name, String(value)]));
}

export function addressToPlan({ app, request, search }: Call, route: string): ProviderRequest {
  // A key of Turnout's that was left in Codex's settings takes the sign-in's place.
  const isForPlan = (name: string): boolean =>
    !OF_ONE_HOP.test(name) &&
    !OF_TURNOUT.test(name) &&
    request.headers[name] !== `Bearer ${app.secrets.clientKey}`;
  const base = new URL(app.config.current.plans.chatgpt.base_url);
  return {
    method: request.method ?? 'GET',
    origin: base.origin,
    path: `${base.pathname.replace(/\/+$/, '')}${route}${search}`,
    headers: pick(request.headers, isForPlan),
  };
}

/** Takes out the sign-in and all else that is meant for the plan, before any provider is asked. */
export function forgetSignIn({ request: { headers } }: Call): void {
  for (const name of ['authorization', ACCOUNT_HEADER, ...Object.keys(headers).filter(isCodexHeader)]) {
    delete headers[name];
  }
}

export function headersForCodex(headers: IncomingHttpHeaders): Record<string, string> {
  return pick(headers, (name) => !OF_ONE_HOP.test(name) && !OF_ORIGIN.test(name) && !OF_TURNOUT.test(name));
}

/** What Codex's own meter shows. */
export function usageHeaders(headers: IncomingHttpHeaders): Record<string, string> {
  return pick(headers, (name) => USAGE.test(name));
}
