// Nenya names a whole endpoint and a format where Turnout names a base URL and a protocol.
import { asObject, asString, type JsonObject, type JsonPath } from '../../base/json/value';
import { type ConfigProblem, configWarning } from '../checks/problem';
import { isPresetName } from '../presets';
import { protocolOfEndpoint } from '../values/endpoint';

export interface PlacedTarget {
  target: JsonObject;
  path: JsonPath;
}

const PROTOCOL_BY_FORMAT = new Map([
  ['openai', 'openai-chat'],
  ['anthropic', 'anthropic'],
  // Turnout reaches Gemini through its OpenAI-compatible endpoint.
  ['gemini', 'openai-chat'],
]);

export function translateFormat(holder: JsonObject, key: string): void {
  const format = asString(holder[key])?.trim().toLowerCase();
  if (format === undefined) return;
  if (format !== '') holder.protocol ??= PROTOCOL_BY_FORMAT.get(format) ?? format;
  delete holder[key];
}

export function translateUrl(provider: JsonObject): void {
  const url = asString(provider.url);
  if (url === undefined || provider.base_url !== undefined) return;
  provider.base_url = url;
  provider.protocol ??= protocolOfEndpoint(url);
  delete provider.url;
}

function unusedName(stem: string, providers: JsonObject): string {
  let number = 2;
  while (`${stem}-${number}` in providers) number++;
  return `${stem}-${number}`;
}

/** Only a provider has a URL here, so a target with its own gets a provider of its own. */
export function translateTargetUrls(
  targets: PlacedTarget[],
  providers: JsonObject,
  problems: ConfigProblem[],
): void {
  const withUrl = targets.filter(({ target }) => typeof target.url === 'string');
  for (const { target, path } of withUrl) {
    const name = asString(target.provider) ?? 'custom';
    const declared = asObject(providers[name]);
    const address = { base_url: target.url, protocol: protocolOfEndpoint(String(target.url)) };
    const isOnlyUrl = targets.every(
      (other) => other.target.provider !== name || other.target.url === target.url,
    );
    target.provider = name;
    if (!declared && isOnlyUrl) providers[name] = address;
    else if (declared?.base_url !== target.url) {
      target.provider = unusedName(name, providers);
      providers[target.provider] = { preset: isPresetName(name) ? name : undefined, ...declared, ...address };
      problems.push(
        configWarning(
          [...path, 'url'],
          `For this URL, the target's provider is called "${target.provider}".`,
        ),
      );
    }
  }
  for (const { target } of withUrl) delete target.url;
}
