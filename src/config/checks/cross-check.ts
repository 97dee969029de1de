// What the schema can't see: names that must exist elsewhere in the config, URLs and header values.
import type { JsonPath } from '../../base/json/value';
import { suggestNearest } from '../../base/nearest';
import { describeMissingKey } from '../defaults/preset-defaults';
import { PRESET_NAMES, presetOf } from '../presets';
import type { AgentConfig } from '../schema/agent';
import type { Config } from '../schema/config';
import type { ProviderConfig } from '../schema/provider';
import { isLoopback } from '../values/loopback';
import { describeUnresolved } from '../values/references';
import { AUTO_MODEL, DIRECT_AGENT } from '../values/target-name';
import { checkAlias, checkEntry } from './check-entry';
import { checkRouting } from './check-routing';
import { checkSignIn } from './check-sign-in';
import { type ConfigProblem, configError, configWarning } from './problem';

type Problems = Generator<ConfigProblem>;

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e]*$/;
const NOT_PLAIN_ASCII = 'This holds a line break or a character outside ASCII. Paste it again.';

function* checkBaseUrl(path: JsonPath, text: string): Problems {
  if (describeUnresolved(text)) return;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    yield configError(path, 'This is not a web address. Write it like "https://llm.example.com/v1".');
  } else if (url.username || url.password) {
    yield configError(path, 'A user or password in the URL is not sent. Use "api_key" or "headers".');
  }
}

function describeKeyFault(key: string): string | undefined {
  if (!HEADER_VALUE.test(key)) return NOT_PLAIN_ASCII;
  if (/^bearer\s/i.test(key)) return 'Write the key alone, without "Bearer".';
  const isOtherReference = /^(\$\{.*\}|\$[A-Z_][A-Z\d_]*|%\w+%|\{env:\w+\}|os\.environ\/\w+)$/.test(key);
  if (isOtherReference && !describeUnresolved(key)) return 'To read a variable, write "${env:NAME}".';
  return undefined;
}

function* checkProvider(name: string, provider: ProviderConfig): Problems {
  const path = ['providers', name];
  if (!/^[^/:]+$/.test(name))
    yield configError(path, 'A provider\'s name can\'t be empty or hold "/" or ":".');
  const preset = presetOf(name, provider);
  const isPlacedBySignIn = preset?.cloud !== undefined && preset.cloud !== 'azure' && provider.sign_in;
  if (provider.preset !== undefined && !preset) {
    yield configError([...path, 'preset'], `No such preset.${suggestNearest(provider.preset, PRESET_NAMES)}`);
  } else if (provider.base_url !== undefined) {
    yield* checkBaseUrl([...path, 'base_url'], provider.base_url);
  } else if (!preset?.baseUrl && !isPlacedBySignIn) {
    const cause = preset ? "This provider's address differs for each account" : `"${name}" is not a preset`;
    const hint = preset ? `, like "${preset.baseUrlExample}".` : `.${suggestNearest(name, PRESET_NAMES)}`;
    const other = preset?.cloud && !provider.sign_in ? ` To use the cloud's login, add "sign_in".` : '';
    yield configError(
      path,
      `${cause}, and a key is never sent to a guessed host. Add "base_url"${hint}${other}`,
    );
  }
  yield* checkSignIn(path, provider, preset);
  const unusable = preset && (preset.retired ?? describeMissingKey(provider, preset));
  if (unusable) yield configWarning(path, unusable);
  const keyFault = [provider.api_key ?? ''].flat().map(describeKeyFault).find(Boolean);
  if (keyFault) yield configError([...path, 'api_key'], keyFault);
  const tokenUrl = provider.options?.token_url;
  if (tokenUrl !== undefined) yield* checkBaseUrl([...path, 'options', 'token_url'], tokenUrl);
  for (const [header, value] of Object.entries(provider.headers)) {
    const headerPath = [...path, 'headers', header];
    if (!HEADER_NAME.test(header))
      yield configError(headerPath, "Use letters, digits and - in a header's name.");
    if (!HEADER_VALUE.test(value)) yield configError(headerPath, NOT_PLAIN_ASCII);
  }
}

function* checkAgent(name: string, agent: AgentConfig, config: Config): Problems {
  if (name === '' || name === AUTO_MODEL || name === DIRECT_AGENT) {
    yield configError(['agents', name], `"${name}" is reserved. Give the agent another name.`);
  }
  yield* checkRouting(name, agent);
  for (const [index, entry] of agent.models.entries())
    yield* checkEntry(['agents', name, 'models', index], entry, config);
}

function* checkName(key: string, name: string | undefined, known: object, kind: string): Problems {
  if (name === undefined || Object.hasOwn(known, name)) return;
  yield configError([key], `There is no ${kind} "${name}".${suggestNearest(name, Object.keys(known))}`);
}

function* checkStoreUrl(url: string | undefined): Problems {
  if (url === undefined) return;
  // A raw "/", "?" or "#" in a password would put the rest of it where it is not masked.
  if (/^postgres(ql)?:\/\/[^/?#]*([/?][^@]*)?$/.test(url) && URL.canParse(url)) return;
  const fix =
    'Write it like "postgres://user:password@host/database", with any symbols in the password %-encoded.';
  yield configError(['store', 'url'], `This is not a PostgreSQL address. ${fix}`);
}

export function* crossCheck(config: Config): Problems {
  const { auth, host } = config.server;
  if (auth === 'none' && host !== undefined && !isLoopback(host)) {
    yield configError(['server', 'auth'], '"none" is allowed only on loopback. Use "key", or remove "host".');
  }
  for (const [name, provider] of Object.entries(config.providers)) yield* checkProvider(name, provider);
  for (const [name, agent] of Object.entries(config.agents)) yield* checkAgent(name, agent, config);
  for (const [pattern, name] of Object.entries(config.aliases)) yield* checkAlias(pattern, name, config);
  yield* checkStoreUrl(config.store?.url);
  yield* checkName('default_agent', config.default_agent, config.agents, 'agent');
  yield* checkName('default_provider', config.default_provider, config.providers, 'provider');
}
