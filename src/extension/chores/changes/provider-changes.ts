// The changes to a provider, with its stored key and the agents that use it.
import { asObject, type Json, type JsonObject } from '../../../base/json/value';
import { addressesOfSecrets, addressOf, secretsIn } from '../../secrets/secret-uses';
import { freeName } from '../../setup/free-name';
import { redirectAgent } from '../edits/agent-edits';
import type { Draft } from '../edits/draft';
import type { ListedTarget } from '../edits/entries';
import {
  addProvider,
  declareImplied,
  impliedSettings,
  removeModelsAt,
  removeProvider,
  setProviderSetting,
} from '../edits/provider-edits';
import type { Change, Parts } from './change';
import type { Setup } from './setup';

export function writtenSettings(setup: Setup, name: string): JsonObject {
  return asObject(setup.file().get(['providers', name])) ?? impliedSettings(name);
}

export function changeSetting(
  setup: Setup,
  name: string,
  key: string,
  value: Json | undefined,
): (draft: Draft) => void {
  return (draft) => setProviderSetting(draft, { name, inUse: setup.providers }, key, value);
}

/** The name in a value that is one `${secret:NAME}` and nothing else. */
export function secretNamedBy(value: Json | undefined): string | undefined {
  return typeof value === 'string' ? /^\$\{secret:([^}]+)\}$/.exec(value.trim())?.[1]?.trim() : undefined;
}

function newSecret(
  { providerKeys }: Parts,
  setup: Setup,
  provider: string,
): { secret: string; reference: string } {
  const taken = [...secretsIn(setup.file().get([])), ...providerKeys.names()];
  const secret = freeName(provider.replaceAll('}', '').trim(), taken);
  return { secret, reference: `\${secret:${secret}}` };
}

/** An empty key means none. */
export function addingProvider(
  parts: Parts,
  setup: Setup,
  name: string,
  settings: JsonObject,
  key: string,
): Change {
  const { secret, reference } = newSecret(parts, setup, name);
  return {
    summary: `Added ${name}.`,
    file(draft: Draft): void {
      declareImplied(draft, setup.providers);
      addProvider(draft, name, key ? { ...settings, api_key: reference } : settings);
    },
    keys: key ? { [secret]: key } : {},
  };
}

/** `place` is the key's index in a pool, or the pool's length to add one. */
export function settingKey(parts: Parts, setup: Setup, name: string, key: string, place?: number): Change {
  const summary = `Set the key of ${name}.`;
  const file = setup.file();
  const path = ['providers', name, 'api_key', ...(place === undefined ? [] : [place])];
  const named = secretNamedBy(file.get(path));
  // A secret that also goes to another server stays as it is, or that server would get this provider's key.
  const ownAddress = addressOf(name, writtenSettings(setup, name));
  if (named && addressesOfSecrets(file.get([]) ?? null).get(named) === ownAddress) {
    return { summary, keys: { [named]: key } };
  }

  const { secret, reference } = newSecret(parts, setup, name);
  function edit(draft: Draft): void {
    if (place === undefined) changeSetting(setup, name, 'api_key', reference)(draft);
    else if (draft.get(path) !== undefined) draft.set(path, reference);
    else draft.insert(path.slice(0, -1), place, JSON.stringify(reference));
  }
  return { summary, file: edit, keys: { [secret]: key } };
}

export function removingProvider(setup: Setup, provider: string): Change {
  /** What selectors stand for is known only of the agents that this window shows. */
  const listedIn =
    (holder: string | undefined) =>
    (agent: string): ListedTarget[] =>
      setup.workspaceOf(agent) === holder ? setup.targetsOf(agent) : [];
  const remaining = setup.file();
  const deletedInFile = removeModelsAt(remaining, provider, listedIn(undefined));
  const secrets = secretsIn(writtenSettings(setup, provider));
  return {
    summary: `Removed ${provider}.`,
    file(draft: Draft): void {
      declareImplied(draft, setup.providers);
      for (const agent of removeModelsAt(draft, provider, listedIn(undefined)))
        redirectAgent(draft, agent, undefined);
      removeProvider(draft, provider);
    },
    workspace(draft: Draft, name: string): void {
      const deleted = [...deletedInFile, ...removeModelsAt(draft, provider, listedIn(name))];
      const left = [...draft.keys(['agents']), ...remaining.keys(['agents'])];
      for (const agent of deleted.filter((one) => !left.includes(one)))
        redirectAgent(draft, agent, undefined);
    },
    keys: Object.fromEntries(secrets.map((secret) => [secret, null])),
  };
}

export function settingUrl(setup: Setup, name: string, url: string): Change {
  // Nenya's spelling also tells the protocol, so it is kept.
  const isNenyas = setup.file().get(['providers', name, 'url']) !== undefined;
  return {
    summary: `Set the URL of ${name}.`,
    file: changeSetting(setup, name, isNenyas ? 'url' : 'base_url', url),
  };
}
