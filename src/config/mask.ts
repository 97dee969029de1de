import type { Config } from './schema/config';
import type { ProviderConfig } from './schema/provider';
import { mergeTuning } from './schema/tuning';
import { describeUnresolved, isUrlKey } from './values/references';

const MASK = '********';

function mask(secret: string): string {
  return /^\$\{[^}]+\}$/.test(secret) && describeUnresolved(secret) ? secret : MASK;
}

function maskUrl(url: string, secrets: string[]): string {
  const longestFirst = secrets.toSorted((one, other) => other.length - one.length);
  const withoutSecrets = longestFirst.reduce((masked, secret) => masked.replaceAll(secret, MASK), url);
  const withoutPassword = withoutSecrets.replace(/^([^/]+\/\/[^:/]*:)[^/]*@/, `$1${MASK}@`);
  return withoutPassword.replace(/([?&][^=&]+=)[^&]*/g, `$1${MASK}`);
}

function maskProvider(provider: ProviderConfig): ProviderConfig {
  const { api_key: key, api_key_command: command, headers } = provider;
  return {
    ...provider,
    api_key: typeof key === 'string' ? mask(key) : key?.map(mask),
    api_key_command: command?.map((word, place) => (place === 0 ? word : mask(word))),
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, mask(value)])),
  };
}

/** The config as Turnout will use it, with defaults filled in and secrets masked. */
export function effectiveConfig({ urlSecrets = [], hasImpliedAgent: _implied, ...config }: Config): Config {
  const providers = Object.entries(config.providers).map(([name, provider]) => [
    name,
    maskProvider(provider),
  ]);
  const effective = {
    ...config,
    providers: Object.fromEntries(providers),
    default_agent: config.default_agent ?? Object.keys(config.agents)[0],
    governance: { ...config.governance, ...mergeTuning(config.governance) },
  };
  const maskUrls = (key: string, value: unknown): unknown =>
    isUrlKey(key) && typeof value === 'string' ? maskUrl(value, urlSecrets) : value;
  return JSON.parse(JSON.stringify(effective, maskUrls));
}
