import { digest } from '../base/digest';
import { describeMissingKey } from '../config/defaults/preset-defaults';
import { NO_PRESET, presetOf } from '../config/presets';
import type { Preset } from '../config/presets/preset';
import type { ProviderConfig } from '../config/schema/provider';
import { describeUnresolved } from '../config/values/references';
import { BUNDLED_ONLY, type Catalogue } from './catalogue/catalogue';
import type { ModelFacts } from './facts';

/** The models that a provider says it has, by id. */
export type Listing = ReadonlyMap<string, ModelFacts>;

export interface Credential {
  /** Absent for a provider that needs none. */
  key?: string;
  /** Names the key without revealing it. */
  id: string;
}

export interface Provider {
  name: string;
  config: ProviderConfig;
  preset: Preset;
  baseUrl: string;
  credentials: Credential[];
  /** The parts of its URL that came from references. */
  urlSecrets: string[];
  /** Names its URL and headers, which may hold a key, without revealing them. */
  addressId: string;
  /** Changes when the way to reach it does, which is a reason to give it a fresh start. */
  fingerprint: string;
  /** Why no request can be sent to it, and the fix. */
  unavailable?: string;
  /** Absent until its list of models is known. */
  listing?: Listing;
  catalogue: Catalogue;
}

const SHORTEST_KEY_IN_PATH = 12;

/** A reference may hold a whole URL, of which a provider echoes only the path. */
function withLongSegments(value: string): string[] {
  const segments = value.replace(/^\w+:\/\/[^/]*/, '').split(/[/?&=]/);
  return [value, ...segments.filter((segment) => segment.length >= SHORTEST_KEY_IN_PATH)];
}

export function resolveProvider(name: string, config: ProviderConfig, urlSecrets: string[] = []): Provider {
  const preset = presetOf(name, config) ?? NO_PRESET;
  const baseUrl = config.base_url ?? preset.baseUrl ?? '';
  const written = [...new Set([config.api_key ?? []].flat())].filter((key) => key !== '');
  const keys = written.filter((key) => !describeUnresolved(key));
  const { api_key_command: command = [], sign_in: signIn = [] } = config;
  const needed = [
    baseUrl,
    ...Object.values(config.headers),
    ...command,
    ...(keys.length === 0 ? written : []),
  ];
  // What is not set adds nothing, so the ids in the store stay valid.
  const address = [baseUrl, config.headers, config.protocol, config.auth_style, command, signIn];
  const addressId = digest(JSON.stringify(address.flat()), 12);
  const retired = config.base_url === undefined ? preset.retired : undefined;
  return {
    name,
    config,
    preset,
    baseUrl,
    credentials: keys.length === 0 ? [{ id: 'none' }] : keys.map((key) => ({ key, id: digest(key, 12) })),
    urlSecrets: urlSecrets.filter((secret) => baseUrl.includes(secret)).flatMap(withLongSegments),
    catalogue: BUNDLED_ONLY,
    addressId,
    fingerprint: digest(JSON.stringify([addressId, keys]), 12),
    unavailable:
      retired ?? needed.map(describeUnresolved).find(Boolean) ?? describeMissingKey(config, preset),
  };
}

/** Those that the config names, then those that it lists itself. */
export function modelsOf({ config, listing }: Provider): string[] {
  return [...new Set([...config.models, ...(listing?.keys() ?? [])])];
}

function keysAndValues({ credentials, config, baseUrl, urlSecrets }: Provider, names: RegExp): string[] {
  const query = URL.canParse(baseUrl) ? new URL(baseUrl).searchParams : [];
  const values = [...Object.entries(config.headers), ...query]
    .filter(([name]) => names.test(name))
    .flatMap(([, value]) => [value, value.replace(/^\w+ /, '')]);
  return [...credentials.flatMap(({ key }) => key ?? []), ...values, ...urlSecrets];
}

/** Everything in a provider's settings that could be a key. */
export function secretsOf(provider: Provider): string[] {
  return keysAndValues(provider, /./);
}

/** Only what is named like a key, since a good answer may well hold another header's value. */
export function namedKeysOf(provider: Provider): string[] {
  return keysAndValues(provider, /auth|key|token|secret/i);
}
