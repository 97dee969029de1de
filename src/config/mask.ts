import { describeUnresolved } from './references';
import type { Config } from './schema/config';
import type { ProviderConfig } from './schema/provider';
import { mergeTuning } from './schema/tuning';

const MASK = '********';

function mask(secret: string): string {
  return /^\$\{[^}]+\}$/.test(secret) && describeUnresolved(secret) ? secret : MASK;
}

function maskUrl(url: string): string {
  const withoutPassword = url.replace(/^([^/]+\/\/[^:/]*:)[^/]*@/, `$1${MASK}@`);
  return withoutPassword.replace(/([?&][^=&]+=)[^&]*/g, `$1${MASK}`);
}

function maskProvider(provider: ProviderConfig): ProviderConfig {
  const { api_key: key, headers, base_url: url } = provider;
  return {
    ...provider,
    base_url: url && maskUrl(url),
    api_key: typeof key === 'string' ? mask(key) : key?.map(mask),
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, mask(value)])),
  };
}

/** The config as Turnout will use it, with defaults filled in and secrets masked. */
export function effectiveConfig(config: Config): Config {
  const providers = Object.entries(config.providers).map(([name, provider]) => [
    name,
    maskProvider(provider),
  ]);
  return {
    ...config,
    providers: Object.fromEntries(providers),
    store: config.store?.url === undefined ? undefined : { url: maskUrl(config.store.url) },
    default_agent: config.default_agent ?? Object.keys(config.agents)[0],
    governance: { ...config.governance, ...mergeTuning(config.governance) },
  };
}
