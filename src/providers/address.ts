import type { IncomingHttpHeaders } from 'node:http';
import { VERSION } from '../base/version';
import type { KeyHeaders } from '../config/presets/sign-in';
import type { AuthStyle } from '../config/schema/provider';
import { withoutEndpoint } from '../config/values/endpoint';
import type { Destination, ProviderRoute } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import type { Credential, Provider } from './provider';
import { signInOf } from './sign-in/signing-transport';
import type { ProviderRequest } from './transport';

const KEY_HEADERS: Record<AuthStyle, KeyHeaders> = {
  bearer: (key) => ({ authorization: `Bearer ${key}` }),
  'bearer+x-goog': (key) => ({ authorization: `Bearer ${key}`, 'x-goog-api-key': key }),
  anthropic: (key) => ({ 'x-api-key': key }),
  azure: (key) => ({ 'api-key': key }),
  none: () => ({}),
};

type Place = Pick<ProviderRequest, 'origin' | 'path' | 'signIn'>;
type Endpoint = ProviderRoute['endpoint'];
type Setting = Pick<Destination, 'protocol' | 'options' | 'model' | 'stream'>;

interface KnownPlace {
  provider: Provider;
  setting: Setting;
  endpoint: Endpoint;
  place: Place;
}

const OPENAI_PATH = /(\/openai(?=\/v1))?(\/v1)*$/;
const USER_AGENT = `turnout/${VERSION}`;

/** The latest place of each destination, which is nearly always the next one's too. */
const places = new WeakMap<Setting['options'], KnownPlace>();

function keyHeadersOf({ config, preset }: Provider, { protocol, options }: Setting): KeyHeaders {
  const authStyle = config.auth_style ?? preset.authStyle;
  return authStyle ? KEY_HEADERS[authStyle] : (key) => PROTOCOLS[protocol].provider.headers(key, options);
}

function findPlace(provider: Provider, setting: Setting, endpoint: Endpoint): Place {
  const { protocol, options } = setting;
  const url = new URL(
    provider.config.base_url ?? provider.preset.otherBaseUrls?.[protocol] ?? provider.baseUrl,
  );
  if (options.api_version) url.searchParams.set('api-version', options.api_version);
  const basePath = provider.preset.routesAtRoot ? '' : withoutEndpoint(url.pathname);
  const ownPath = provider.preset.paths?.[protocol];
  const isElsewhere = ownPath !== undefined && !basePath.includes(ownPath);
  const route = endpoint(isElsewhere ? basePath.replace(OPENAI_PATH, ownPath) : basePath, setting);
  const path = route + (route.includes('?') ? url.search.replace('?', '&') : url.search);
  return { origin: url.origin, path, signIn: signInOf(provider, options, keyHeadersOf(provider, setting)) };
}

function isAlike(one: Setting, other: Setting): boolean {
  return one.protocol === other.protocol && one.model === other.model && one.stream === other.stream;
}

function placeOf(provider: Provider, setting: Setting, endpoint: Endpoint): Place {
  const known = places.get(setting.options);
  if (known?.provider === provider && isAlike(known.setting, setting) && known.endpoint === endpoint) {
    return known.place;
  }
  const place = findPlace(provider, setting, endpoint);
  places.set(setting.options, { provider, setting, endpoint, place });
  return place;
}

/** Where a model request goes, and its headers. Of the client's headers only the protocol's own go on. */
export function addressRequest(
  provider: Provider,
  credential: Credential,
  setting: Setting,
  forwarded?: IncomingHttpHeaders,
  route: Pick<ProviderRoute, 'endpoint'> = PROTOCOLS[setting.protocol].provider,
): ProviderRequest {
  const side = PROTOCOLS[setting.protocol].provider;
  const authStyle = provider.config.auth_style ?? provider.preset.authStyle;
  const headers: Record<string, string> = Object.assign(
    { 'content-type': 'application/json', 'accept-encoding': 'identity', 'user-agent': USER_AGENT },
    side.headers(authStyle ? undefined : credential.key, setting.options, forwarded),
    authStyle && credential.key ? KEY_HEADERS[authStyle](credential.key) : undefined,
  );
  for (const [name, value] of Object.entries(provider.config.headers)) headers[name.toLowerCase()] = value;
  const { origin, path, signIn } = placeOf(provider, setting, route.endpoint);
  return { method: 'POST', origin, path, headers, signIn, body: undefined, conversation: undefined };
}
