import type { IncomingHttpHeaders } from 'node:http';
import { VERSION } from '../base/version';
import type { Destination } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import type { Credential, Provider } from './provider';
import type { ProviderRequest } from './transport';

/** Where a model request goes, and its headers. Of the client's headers only the protocol's own go on. */
export function addressRequest(
  provider: Provider,
  credential: Credential,
  { protocol, options }: Pick<Destination, 'protocol' | 'options'>,
  forwarded?: IncomingHttpHeaders,
): ProviderRequest {
  const side = PROTOCOLS[protocol].provider;
  const url = new URL(provider.baseUrl);
  if (options.api_version) url.searchParams.set('api-version', options.api_version);
  const headers: Record<string, string> = {
    'content-type': 'application/json',
    'accept-encoding': 'identity',
    'user-agent': `turnout/${VERSION}`,
    ...side.headers(credential.key, options, forwarded),
  };
  for (const [name, value] of Object.entries(provider.config.headers)) headers[name.toLowerCase()] = value;
  const path = side.endpoint(url.pathname.replace(/\/+$/, '')) + url.search;
  return { method: 'POST', origin: url.origin, path, headers };
}
