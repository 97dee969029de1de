import type { IncomingHttpHeaders } from 'node:http';
import { invalidRequest } from '../../protocols/client-error';
import { addressRequest } from '../../providers/address';
import type { Credential, Provider } from '../../providers/provider';
import type { ProviderRequest } from '../../providers/transport';
import type { Call } from '../http/route';

/** The client's key and cookies are not among them. */
const REQUEST_HEADERS = ['content-type', 'accept', 'openai-beta', 'idempotency-key'];
const RESPONSE_HEADERS = /^(content-type|content-disposition|retry-after(-ms)?|[\w-]*ratelimit[\w-]*)$/;

/** Servers differ in how often they decode a path and in what separates its segments, so every way counts. */
function mayLeaveBase(path: string): boolean {
  const decoded = path.replace(/%(?:25)*([\da-f]{2})/gi, (_escape, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const hidesEscape = /%(25|2e|2f|5c)/i.test(decoded);
  return hidesEscape || /^[/\\]|\p{Cc}/u.test(decoded) || /(^|[/\\])\.\.\s*($|[/\\;?#])/.test(decoded);
}

/** Forgives a `/v1` that both the base URL and the client's path have. */
function under(basePath: string, path: string): string {
  return `${basePath}/${basePath.endsWith('/v1') ? path.replace(/^v1\//, '') : path}`;
}

/** Throws for a path that could lead out of the provider's base URL. */
export function addressRaw(
  { request, params, search }: Call,
  provider: Provider,
  credential: Credential,
): ProviderRequest {
  const { path = '' } = params;
  if (mayLeaveBase(path)) throw invalidRequest('The path must stay under the provider\'s "base_url".');
  const protocol = provider.config.protocol ?? provider.preset.protocols[0];
  const destination = { protocol, options: provider.config.options ?? {}, model: '', stream: false };
  const route = { endpoint: (basePath: string) => under(basePath, path) };
  const addressed = addressRequest(provider, credential, destination, request.headers, route);
  const { 'content-type': _json, ...headers } = addressed.headers;
  for (const name of REQUEST_HEADERS) {
    const value = request.headers[name];
    if (typeof value === 'string') headers[name] ??= value;
  }
  const query = addressed.path.includes('?') ? search.replace('?', '&') : search;
  return { ...addressed, method: request.method ?? 'GET', path: addressed.path + query, headers };
}

export function headersForClient(
  sent: IncomingHttpHeaders,
  redact: (text: string) => string,
): IncomingHttpHeaders {
  const passed = Object.entries(sent)
    .filter(([name]) => RESPONSE_HEADERS.test(name))
    // A header in the config may name the same type, and all of those count as secrets.
    .map(([name, value]) => [name, name === 'content-type' ? value : redact(String(value))]);
  // A provider's page must not run as one of Turnout's own.
  const sandbox = { 'content-security-policy': 'sandbox', 'x-content-type-options': 'nosniff' };
  return { ...Object.fromEntries(passed), ...sandbox };
}
