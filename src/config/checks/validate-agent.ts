// An agent that comes through the API, for a workspace.
import { isObject, type Json, type JsonObject, type JsonPath } from '../../base/json/value';
import { normalize } from '../normalize';
import { type Config, configSchema } from '../schema/config';
import { configJsonSchema } from '../schema/json-schema';
import { crossCheck } from './cross-check';
import { describeIssue } from './describe-issue';
import { type ConfigProblem, configError, isError } from './problem';

export interface ValidatedAgents {
  /** Tidied, but with no defaults filled in. Absent when any problem is an error. */
  agents?: Record<string, JsonObject>;
  problems: ConfigProblem[];
}

const URL_KEY = /url$/i;
/** These hold the user's own keys, which mean nothing to Turnout. */
const FREE_FORM_KEYS = new Set(['format', 'metadata']);

function* findUrls(value: Json | undefined, path: JsonPath): Generator<ConfigProblem> {
  const members = Array.isArray(value) ? value.entries() : Object.entries(isObject(value) ? value : {});
  for (const [key, member] of members) {
    if (URL_KEY.test(String(key).trim())) {
      yield configError(
        [...path, key],
        'A workspace may not set a URL. Set it on a provider in the config file.',
      );
    } else if (!FREE_FORM_KEYS.has(String(key))) {
      yield* findUrls(member, [...path, key]);
    }
  }
}

/** As in the file, except that `${…}` stays text and no URL may be set: either could send a key elsewhere. */
export function validateAgents(written: JsonObject, config: Config): ValidatedAgents {
  const problems = Object.entries(written).flatMap(([name, agent]) => [...findUrls(agent, ['agents', name])]);
  const normalized = normalize({ agents: written }, configJsonSchema(), [], { problems }) as JsonObject;
  const { data, error } = configSchema.safeParse(normalized, { reportInput: true });
  if (!data) return { problems: [...problems, ...error.issues.flatMap((issue) => describeIssue(issue))] };
  const isAboutThese = ({ path }: ConfigProblem): boolean =>
    path[0] === 'agents' && Object.hasOwn(data.agents, String(path[1]));
  problems.push(
    ...[...crossCheck({ ...config, agents: { ...config.agents, ...data.agents } })].filter(isAboutThese),
  );
  if (problems.some(isError)) return { problems };
  return { agents: normalized.agents as Record<string, JsonObject>, problems };
}
