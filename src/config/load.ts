import { readFileSync } from 'node:fs';
import { asObject, type Json } from '../base/json/value';
import { codeOf, messageOf } from '../base/thrown';
import { crossCheck } from './checks/cross-check';
import { describeIssue } from './checks/describe-issue';
import { type ConfigProblem, configError, isError } from './checks/problem';
import { addImpliedProviders } from './defaults/implied-providers';
import { applyPresetDefaults } from './defaults/preset-defaults';
import { decodeConfig } from './file/decode';
import { parseJsonc } from './file/jsonc';
import { findThousands } from './file/thousands';
import { countsOnBuiltInProviders, translateNenya } from './nenya/translate';
import { normalize } from './normalize';
import { type Config, configSchema } from './schema/config';
import { configJsonSchema } from './schema/json-schema';
import type { LookUp } from './values/references';

export interface LoadedConfig {
  /** Absent when any problem is an error. */
  config?: Config;
  problems: ConfigProblem[];
  /** The file has "providers" or "agents", even if they are empty. */
  hasSections?: boolean;
}

export function validateConfig(written: Json, lookUp: LookUp): LoadedConfig {
  const problems: ConfigProblem[] = [];
  const urlSecrets = new Set<string>();
  const normalized = normalize(translateNenya(written, problems), configJsonSchema(), [], {
    lookUp,
    problems,
    urlSecrets,
  });
  if (problems.some(isError)) return { problems };
  const { data: config, error } = configSchema.safeParse(normalized, { reportInput: true });
  if (config) {
    addImpliedProviders(config, lookUp, countsOnBuiltInProviders(written));
    applyPresetDefaults(config, lookUp);
  }
  problems.push(...(config ? crossCheck(config) : error.issues.flatMap((issue) => describeIssue(issue))));
  if (!config || problems.some(isError)) return { problems };
  return { config: { ...config, urlSecrets: [...urlSecrets] }, problems };
}

export function parseConfig(bytes: Buffer, lookUp: LookUp): LoadedConfig {
  const text = decodeConfig(bytes);
  if (typeof text !== 'string') return { problems: [text] };
  const parsed = parseJsonc(text);
  if (parsed.problems.length > 0) return { problems: parsed.problems };
  const { config, problems } = validateConfig(parsed.value, lookUp);
  // An object puts names like "2026" before the others, whatever their place in the file.
  const names = Object.keys(config?.agents ?? {});
  const [first] = names.toSorted(
    (one, other) => parsed.offsetOf(['agents', one]) - parsed.offsetOf(['agents', other]),
  );
  if (config && first !== names[0]) config.default_agent ??= first;
  const { providers, agents } = asObject(parsed.value) ?? {};
  const hasSections = (providers ?? agents) !== undefined;
  return { config, problems: [...problems, ...findThousands(text)].map(parsed.locate), hasSections };
}

/** Nothing when there is no such file. */
export function loadConfigFile(path: string, lookUp: LookUp): LoadedConfig | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    return { problems: [configError([], `The file can't be read: ${messageOf(error)}`)] };
  }
  return parseConfig(bytes, lookUp);
}
