// What a provider's preset reads from the environment when the config leaves it out.

import { findPreset, presetOf } from '../presets';
import { EDITOR_KEY_SECRET, EDITOR_MODELS, EDITOR_URL_SECRET } from '../presets/editor';
import { COPILOT_PRESET } from '../presets/gateways';
import type { Preset } from '../presets/preset';
import type { Config } from '../schema/config';
import type { ProviderConfig } from '../schema/provider';
import { protocolOfEndpoint } from '../values/endpoint';
import { bareKey } from '../values/pasted-key';
import { expandReferences, type LookUp } from '../values/references';
import { withCloudDefaults } from './cloud-defaults';

export function keyFromEnvironment({ keyVariables }: Preset, lookUp: LookUp): string | undefined {
  return keyVariables?.map((name) => bareKey(lookUp('env', name) ?? '')).find(Boolean);
}

/** Reads the variable as Ollama does: a URL, or a host, a port or both, where 0.0.0.0 means this machine. */
export function urlFromEnvironment({ hostVariable, baseUrl }: Preset, lookUp: LookUp): string | undefined {
  const written = hostVariable && lookUp('env', hostVariable)?.trim();
  if (!written || !baseUrl) return undefined;
  const hasScheme = written.includes('://');
  const text = hasScheme ? written : `http://${written.replace(/^:(?=\d+$)/, '127.0.0.1:')}`;
  if (!URL.canParse(text)) return written;
  const url = new URL(text);
  if (!hasScheme && !/:\d+(\/|$)/.test(written)) url.port = new URL(baseUrl).port;
  if (url.hostname === '0.0.0.0' || url.hostname === '[::]') url.hostname = 'localhost';
  return url.href;
}

function needsNoWrittenKey({ auth_style, api_key_command, sign_in }: ProviderConfig): boolean {
  return auth_style === 'none' || api_key_command !== undefined || sign_in !== undefined;
}

function withDefaults(provider: ProviderConfig, preset: Preset, lookUp: LookUp): ProviderConfig {
  if (preset === EDITOR_MODELS) {
    const secret = (name: string): string => expandReferences(`\${secret:${name}}`, lookUp);
    return { ...provider, base_url: secret(EDITOR_URL_SECRET), api_key: secret(EDITOR_KEY_SECRET) };
  }
  const key = needsNoWrittenKey(provider) ? undefined : keyFromEnvironment(preset, lookUp);
  return {
    ...provider,
    base_url: provider.base_url ?? urlFromEnvironment(preset, lookUp),
    api_key: provider.api_key ?? key,
  };
}

export function applyPresetDefaults(config: Config, lookUp: LookUp): void {
  for (const [name, provider] of Object.entries(config.providers)) {
    const preset = presetOf(name, provider);
    provider.ratelimit_max_rpm ??= config.governance.ratelimit_max_rpm;
    provider.ratelimit_max_tpm ??= config.governance.ratelimit_max_tpm;
    const spoken = protocolOfEndpoint(provider.base_url ?? '');
    if (spoken && !preset?.protocols.includes(spoken)) provider.protocol ??= spoken;
    const placed = withCloudDefaults(provider, preset?.cloud, lookUp);
    config.providers[name] = preset ? withDefaults(placed, preset, lookUp) : placed;
    if (preset === findPreset(COPILOT_PRESET)) config.default_provider ??= name;
  }
}

/** Why a provider that needs a key has none, and the fix. */
export function describeMissingKey(provider: ProviderConfig, preset: Preset): string | undefined {
  const { keyVariables, signIn } = preset;
  const hasKey = [provider.api_key ?? []].flat().some((key) => key !== '');
  const hasKeyHeader = Object.keys(provider.headers).some((name) => /^authorization$|api-?key$/i.test(name));
  if (!keyVariables || signIn || hasKey || hasKeyHeader || needsNoWrittenKey(provider)) return undefined;
  return `There is no key. Set ${keyVariables[0]} and restart Turnout, or add "api_key"${preset.cloud ? ' or "sign_in"' : ''}.`;
}
