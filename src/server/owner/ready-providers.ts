import { EDITOR_PRESET } from '../../config/presets/editor';
import type { Config } from '../../config/schema/config';
import { resolveProvider } from '../../providers/provider';

/** The real providers that lack no key or address. The editor's own models come and go with its windows. */
export function readyProviders(config: Config): string[] {
  return Object.entries(config.providers)
    .filter(([name, provider]) => ![EDITOR_PRESET, 'demo'].includes(provider.preset ?? name))
    .filter(([name, provider]) => !resolveProvider(name, provider).unavailable)
    .map(([name]) => name);
}
