// Rewrites the keys of a Nenya config as Turnout's, with a warning for each that has no counterpart.
import {
  asObject,
  asString,
  isObject,
  type Json,
  type JsonObject,
  type JsonPath,
} from '../../base/json/value';
import { type ConfigProblem, configWarning } from '../checks/problem';
import { withoutStyle } from '../values/key-style';
import { type PlacedTarget, translateFormat, translateTargetUrls, translateUrl } from './addresses';
import {
  UNSUPPORTED_IN_AGENT,
  UNSUPPORTED_IN_GOVERNANCE,
  UNSUPPORTED_IN_PROVIDER,
  UNSUPPORTED_IN_SERVER,
  UNSUPPORTED_IN_TARGET,
  UNSUPPORTED_SECTIONS,
} from './unsupported';

type Problems = ConfigProblem[];

function dropUnsupported(
  holder: JsonObject,
  path: JsonPath,
  warnings: Record<string, string>,
  problems: Problems,
): void {
  for (const key of Object.keys(holder).filter((name) => Object.hasOwn(warnings, name))) {
    problems.push(configWarning([...path, key], warnings[key] ?? ''));
    delete holder[key];
  }
}

/** A library's config may hold functions, which `structuredClone` refuses. */
function copy(value: Json): Json {
  if (Array.isArray(value)) return value.map(copy);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, member && copy(member)]));
}

function membersOf(section: Json | undefined): [string, JsonObject][] {
  return Object.entries(asObject(section) ?? {}).filter((member): member is [string, JsonObject] =>
    isObject(member[1]),
  );
}

function translateIdleLimit(holder: JsonObject): void {
  holder.idle_seconds ??= holder.stream_idle_timeout_seconds;
  delete holder.stream_idle_timeout_seconds;
}

function translateServer(server: JsonObject, problems: Problems): void {
  dropUnsupported(server, ['server'], UNSUPPORTED_IN_SERVER, problems);
  if (server.listen_addr === undefined) return;
  server.port ??= /:(\d+)\s*$/.exec(asString(server.listen_addr) ?? '')?.[1];
  delete server.listen_addr;
  const message = 'Only its port is used. Turnout listens on loopback unless "host" says otherwise.';
  problems.push(configWarning(['server', 'listen_addr'], message));
}

function translateAgent(name: string, agent: JsonObject, problems: Problems): PlacedTarget[] {
  dropUnsupported(agent, ['agents', name], UNSUPPORTED_IN_AGENT, problems);
  // New conversations take turns, and each then stays where it is.
  if (agent.strategy === 'sticky') Object.assign(agent, { strategy: 'round-robin', sticky: true });
  const entries = Array.isArray(agent.models) ? agent.models : [];
  return entries.flatMap((target, index) => {
    if (!isObject(target)) return [];
    const path = ['agents', name, 'models', index];
    dropUnsupported(target, path, UNSUPPORTED_IN_TARGET, problems);
    translateFormat(target, 'format');
    return { target, path };
  });
}

/** Nenya has every provider whose key it finds, so its configs list only those that they change, or none. */
export function countsOnBuiltInProviders(written: Json): boolean {
  const config = asObject(written) ?? {};
  const section = Object.entries(config).find(([key]) => withoutStyle(key) === 'providers')?.[1];
  const providers = membersOf(section).map(([, provider]) => provider);
  const hasNenyaSection = Object.keys(UNSUPPORTED_SECTIONS).some((key) => key in config);
  const hasNenyaKey =
    'listen_addr' in (asObject(config.server) ?? {}) || providers.some((one) => one.url && one.auth_style);
  return providers.length === 0 || hasNenyaSection || hasNenyaKey;
}

/** Any other config comes back the same. */
export function translateNenya(written: Json, problems: Problems): Json {
  if (!isObject(written)) return written;
  const config = copy(written) as JsonObject;
  dropUnsupported(config, [], UNSUPPORTED_SECTIONS, problems);
  if (isObject(config.server)) translateServer(config.server, problems);
  if (isObject(config.governance)) {
    dropUnsupported(config.governance, ['governance'], UNSUPPORTED_IN_GOVERNANCE, problems);
    translateIdleLimit(config.governance);
  }
  for (const [name, provider] of membersOf(config.providers)) {
    dropUnsupported(provider, ['providers', name], UNSUPPORTED_IN_PROVIDER, problems);
    translateFormat(provider, 'api_format');
    translateUrl(provider);
    translateIdleLimit(provider);
  }
  const targets = membersOf(config.agents).flatMap(([name, agent]) => translateAgent(name, agent, problems));
  if (targets.some(({ target }) => 'url' in target)) config.providers ??= {};
  if (isObject(config.providers)) translateTargetUrls(targets, config.providers, problems);
  return config;
}
