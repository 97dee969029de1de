// Edits of a provider, and of what depends on it.
import type { Json, JsonObject } from '../../../base/json/value';
import { UserError } from '../../../base/user-error';
import { providersInEnvironment } from '../../../config/defaults/environment-providers';
import { findPreset } from '../../../config/presets';
import { lookUpIn } from '../../../config/values/references';
import { deleteAgent, redirectNames } from './agent-edits';
import type { Draft } from './draft';
import { type Entry, entriesOf, type ListedTarget, targetName } from './entries';
import { removeEntries } from './model-edits';

/** The settings of a preset that is in use with no entry. A key that was found beside a base URL keeps that URL. */
export function impliedSettings(name: string): JsonObject {
  return providersInEnvironment(lookUpIn(process.env)).find((found) => found.name === name)?.settings ?? {};
}

/** A config with no provider counts on the built-in ones, and its first entry must not end that. */
export function declareImplied(draft: Draft, inUse: string[]): void {
  if (draft.keys(['providers']).length > 0) return;
  for (const name of inUse.filter(findPreset)) draft.set(['providers', name], impliedSettings(name));
}

export function addProvider(draft: Draft, name: string, settings: JsonObject): void {
  if (draft.get(['providers', name]) !== undefined) {
    throw new UserError('config_changed', `There is a provider "${name}" by now. Nothing was changed.`);
  }
  draft.set(['providers', name], settings);
}

/** `inUse` names the providers that the proxy has, with an entry or without. */
export function setProviderSetting(
  draft: Draft,
  { name, inUse }: { name: string; inUse: string[] },
  key: string,
  value: Json | undefined,
): void {
  if (value !== undefined && draft.get(['providers', name]) === undefined) {
    if (!findPreset(name)?.baseUrl) {
      throw new UserError('config_changed', `There is no provider "${name}" any more. Nothing was changed.`);
    }
    declareImplied(draft, inUse);
    draft.set(['providers', name], impliedSettings(name));
  }
  draft.set(['providers', name, key], value);
}

export function removeProvider(draft: Draft, provider: string): void {
  draft.remove(['providers', provider]);
  if (draft.nameAt(['default_provider']) === provider) draft.remove(['default_provider']);
}

function dependsOn(entry: Entry, provider: string): boolean {
  if (entry.provider !== undefined) return entry.provider === provider;
  return entry.matches.length > 0 && entry.matches.every((target) => target.provider === provider);
}

/** Takes a provider's models out of every agent and alias. Returns the agents that had no others, and are deleted. */
export function removeModelsAt(
  draft: Draft,
  provider: string,
  listedFor: (agent: string) => ListedTarget[],
): string[] {
  const deleted: string[] = [];
  for (const agent of draft.keys(['agents'])) {
    const entries = entriesOf(draft, agent, listedFor(agent), [provider]);
    const removed = entries.filter((entry) => dependsOn(entry, provider));
    if (removed.length === entries.length) {
      deleteAgent(draft, agent);
      draft.sideEffects.push(`The agent ${agent} is deleted, since it has no other model.`);
      deleted.push(agent);
      continue;
    }
    const names = removed.map(({ model = '…' }) => targetName({ provider, model }));
    if (names.length > 0) draft.sideEffects.push(`${agent} loses ${names.join(', ')}.`);
    removeEntries(draft, agent, entries, removed);
  }
  redirectNames(draft, (named) => named.startsWith(`${provider}/`));
  return deleted;
}
