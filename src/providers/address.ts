import type { IncomingHttpHeaders } from 'node:http';
import { VERSION } from '../base/version';
import { withoutEndpoint } from '../config/endpoint';
import type { AuthStyle } from '../config/schema/provider';
import type { Destination, ProviderRoute } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import type { Credential, Provider } from './provider';
import type { ProviderRequest } from './transport';

const KEY_HEADERS: Record<AuthStyle, (key: string) => Record<string, string>> = {
  bearer: (key) => ({ authorization: `Bearer ${key}` }),
  'bearer+x-goog': (key) => ({ authorization: `Bearer ${key}`, 'x-goog-api-key': key }),
  anthropic: (key) => ({ 'x-api-key': key }),
  azure: (key) => ({ 'api-key': key }),
  none: () => ({}),
};

/** Where a model request goes, and its headers. Of the client's headers only the protocol's own go on. */
export function addressRequest(
  provider: Provider,
  credential: Credential,
  { protocol, options }: Pick<Destination, 'protocol' | 'options'>,
  forwarded?: IncomingHttpHeaders,
  route: Pick<ProviderRoute, 'endpoint'> = PROTOCOLS[protocol].provider,
): ProviderRequest {
  const side = PROTOCOLS[protocol].provider;
  const url = new URL(provider.baseUrl);
  if (options.api_version) url.searchParams.set('api-version', options.api_version);
  const authStyle = provider.config.auth_style ?? provider.preset.authStyle;
  const headers: Record<string, string> = {
    'content-type': 'application/json',
    'accept-encoding': 'identity',
    'user-agent': `turnout/${VERSION}`,
    ...side.headers(authStyle ? undefined : credential.key, options, forwarded),
    ...(authStyle && credential.key && KEY_HEADERS[authStyle](credential.key)),
  };
  for (const [name, value] of Object.entries(provider.config.headers)) headers[name.toLowerCase()] = value;
  const tokenUrl = provider.preset.tokenUrl && (options.token_url ?? provider.preset.tokenUrl);
  const basePath = tokenUrl ? '' : withoutEndpoint(url.pathname);
  const ownPath = provider.preset.paths?.[protocol];
  const isElsewhere = ownPath !== undefined && !basePath.includes(ownPath);
  const path = route.endpoint(isElsewhere ? basePath.replace(/(\/v1)*$/, ownPath) : basePath) + url.search;
  return { method: 'POST', origin: url.origin, path, headers, tokenUrl };
}
