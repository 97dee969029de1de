// The user sees an agent's targets, but the file has entries, and a selector or a bare id may stand for several.
import { type Json, type JsonPath, stringsIn } from '../../../base/json/value';
import { UserError } from '../../../base/user-error';
import { compilePattern } from '../../../config/values/pattern';
import { parseTargetName } from '../../../config/values/target-name';
import type { Draft } from './draft';

/** A target as the proxy lists it. */
export interface ListedTarget {
  provider: string;
  model: string;
  capabilities?: Record<string, boolean | undefined>;
}

export interface Entry {
  index: number;
  provider?: string;
  model?: string;
  providerPattern?: string;
  modelPattern?: string;
  required: string[];
  tags: string[];
  matches: ListedTarget[];
  /** The matches that no earlier entry has already given. */
  targets: ListedTarget[];
}

export function targetName({ provider, model }: ListedTarget): string {
  return provider === '' ? model : `${provider}/${model}`;
}

export function modelsPath(agent: string): JsonPath {
  return ['agents', agent, 'models'];
}

export function requireAgent(draft: Draft, agent: string): void {
  if (draft.get(['agents', agent]) !== undefined) return;
  throw new UserError('config_changed', `There is no agent "${agent}" any more. Nothing was changed.`);
}

function readEntry(
  draft: Draft,
  path: JsonPath,
  providers: string[],
): Omit<Entry, 'index' | 'matches' | 'targets'> {
  const name = draft.nameAt(path)?.replace(/ ?\/ ?/, '/');
  if (name !== undefined) {
    const { provider, model } = parseTargetName(name, (candidate) => providers.includes(candidate));
    return { provider, model, required: [], tags: [] };
  }
  return {
    provider: draft.nameAt([...path, 'provider']),
    model: draft.nameAt([...path, 'model']),
    providerPattern: draft.nameAt([...path, 'provider_rgx']),
    modelPattern: draft.nameAt([...path, 'model_rgx']),
    required: stringsIn(draft.get([...path, 'required_capabilities'])),
    tags: stringsIn(draft.get([...path, 'tags'])),
  };
}

function gives(entry: Entry, { provider, model, capabilities }: ListedTarget): boolean {
  return (
    (entry.provider ?? provider) === provider &&
    (entry.model ?? model) === model &&
    (provider === '' || compilePattern(entry.providerPattern ?? '').test(provider)) &&
    compilePattern(entry.modelPattern ?? '').test(model) &&
    entry.required.every((capability) => capabilities?.[capability] !== false)
  );
}

/** The targets that were written after the proxy gave its list. */
function addedSince(entries: Entry[], listed: ListedTarget[]): ListedTarget[] {
  const named = entries.flatMap(({ provider, model, required }) =>
    provider !== undefined && model !== undefined && required.length === 0 ? { provider, model } : [],
  );
  const byName = new Map(named.map((target) => [targetName(target), target]));
  for (const target of listed) byName.delete(targetName(target));
  return [...byName.values()];
}

/** `providers` are names that count as a provider's although no target is at one. */
export function entriesOf(
  draft: Draft,
  agent: string,
  listed: ListedTarget[],
  providers: string[] = [],
): Entry[] {
  requireAgent(draft, agent);
  const known = [...providers, ...listed.map(({ provider }) => provider)];
  const entries = draft.indices(modelsPath(agent)).map(
    (index): Entry => ({
      index,
      matches: [],
      targets: [],
      ...readEntry(draft, [...modelsPath(agent), index], known),
    }),
  );
  for (const target of [...listed, ...addedSince(entries, listed)]) {
    const givers = entries.filter((entry) => gives(entry, target));
    for (const { matches } of givers) matches.push(target);
    givers[0]?.targets.push(target);
  }
  return entries;
}

export function entryGiving(entries: Entry[], target: string): Entry {
  const entry = entries.find(({ targets }) => targets.map(targetName).includes(target));
  if (entry) return entry;
  throw new UserError(
    'config_changed',
    `No entry of the agent's "models" gives ${target}. Nothing was changed.`,
  );
}

/** On one line, as people write an entry. */
export function entrySource(value: Json): string {
  return JSON.stringify(value, null, 1).replace(/\n */g, ' ');
}
