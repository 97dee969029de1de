// Which parts of a config name which of the editor's secrets.
import { readFileSync } from 'node:fs';
import { asObject, asString, type Json, type JsonObject } from '../../base/json/value';
import { decodeConfig } from '../../config/file/decode';
import { parseJsonc } from '../../config/file/jsonc';
import { findPreset } from '../../config/presets';
import { withoutStyle } from '../../config/values/key-style';
import { referencedValues } from '../../config/values/references';

export function secretsIn(value: Json | undefined): string[] {
  const names = referencedValues(JSON.stringify(value ?? ''), (source, name) =>
    source === 'secret' ? name : undefined,
  );
  return [...new Set(names)];
}

function setting(holder: Json | undefined, key: string): Json | undefined {
  return Object.entries(asObject(holder) ?? {}).find(([written]) => withoutStyle(written) === key)?.[1];
}

/** The server that a provider's key goes to, by its settings as they are written. */
export function addressOf(name: string, provider: Json | undefined): string {
  const preset = findPreset(asString(setting(provider, 'preset')) ?? name);
  const url = asString(setting(provider, 'baseurl') ?? setting(provider, 'url')) ?? preset?.baseUrl ?? name;
  return (URL.canParse(url) && new URL(url).host) || url;
}

/** For each secret that the config names, the servers that it goes to, as one text. */
export function addressesOfSecrets(config: Json): Map<string, string> {
  const providers: JsonObject = asObject(setting(config, 'providers')) ?? {};
  const addressesOf = (secret: string): string => {
    const users = Object.entries(providers).filter(([, provider]) => secretsIn(provider).includes(secret));
    return [...new Set(users.map(([name, provider]) => addressOf(name, provider)))].sort().join(', ');
  };
  return new Map(secretsIn(config).map((secret) => [secret, addressesOf(secret)]));
}

/** Empty for a file that can't be read. */
export function addressesOfSecretsInFile(path: string): Map<string, string> {
  try {
    const text = decodeConfig(readFileSync(path));
    return addressesOfSecrets(typeof text === 'string' ? parseJsonc(text).value : null);
  } catch {
    return new Map();
  }
}
