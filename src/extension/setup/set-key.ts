import * as vscode from 'vscode';
import { asObject, type Json } from '../../base/json/value';
import { UserError } from '../../base/user-error';
import { findPreset } from '../../config/presets';
import { isEditorSecret } from '../../config/presets/editor';
import { askFirst, showDone } from '../confirmation';
import { plainText } from '../plain-text';
import type { Services } from '../services';
import { askCheckedKey, askKey } from './ask-key';
import { freeName } from './ask-name';
import { editConfig, readWrittenConfig } from './config-file';

/** Returns the reference to write in the config. A secret that is in use or stored is never replaced. */
export async function storeNewKey(services: Services, provider: string, key: string): Promise<string> {
  const { secret_names } = (await services.connection.state()).config;
  const name = freeName(provider.replaceAll('}', '').trim(), [
    ...secret_names,
    ...services.providerKeys.names(),
  ]);
  await services.providerKeys.store(name, key);
  return `\${secret:${name}}`;
}

/** Sets a provider's key, or any other `${secret:NAME}` that the config uses. */
export async function setKey(services: Services, provider: string | undefined): Promise<void> {
  const { providers } = readWrittenConfig(services);
  if (provider !== undefined) return setProviderKey(services, provider, providers[provider]);

  const state = await services.connection.state();
  const ownSecrets = Object.values(providers).map((config) => secretIn(asObject(config)?.api_key));
  const secrets = state.config.secret_names.filter(
    (name) => !ownSecrets.includes(name) && !isEditorSecret(name),
  );
  const items = [
    ...(state.config.demo ? [] : state.providers).map(({ name }) => ({ name, description: 'provider' })),
    ...secrets.map((name) => ({ name, description: 'secret' })),
  ].map((item) => ({ ...item, label: plainText(item.name) }));
  if (items.length === 0) throw new UserError('no_provider', 'There is no provider yet.');

  const item = await vscode.window.showQuickPick(items, {
    title: 'Set Key',
    placeHolder: 'Whose key to set',
  });
  if (item?.description === 'provider') await setProviderKey(services, item.name, providers[item.name]);
  if (item?.description === 'secret') await setSecret(services, item.name);
}

function secretIn(value: Json | undefined): string | undefined {
  return typeof value === 'string' ? /^\$\{secret:([^}]+)\}$/.exec(value)?.[1]?.trim() : undefined;
}

async function setProviderKey(services: Services, name: string, written: Json | undefined): Promise<void> {
  const config = asObject(written) ?? {};
  if (Array.isArray(config.api_key)) {
    throw new UserError('invalid_config', `${name} has a pool of keys. Change it in the config.`);
  }
  const secret = secretIn(config.api_key);
  if (!secret && config.api_key) {
    const detail = 'Its "api_key" in the config will name the new secret in place of what it holds now.';
    if (!(await askFirst(`Keep the key of ${name} in the editor's secret storage?`, detail, 'Continue')))
      return;
  }

  const { keyPage } = findPreset(String(config.preset ?? name)) ?? {};
  const checked = await askCheckedKey(services, { name, config }, { title: `Set Key: ${name}`, keyPage });
  if (!checked) return;
  if (secret) {
    await services.providerKeys.store(secret, checked.key);
  } else {
    const reference = await storeNewKey(services, name, checked.key);
    if (!(await editConfig(services, [[['providers', name, 'api_key'], reference]]))) return;
  }
  showDone(`Set the key of ${name}. ${checked.outcome}`);
}

async function setSecret({ providerKeys }: Services, name: string): Promise<void> {
  const value = await askKey({ title: `Set Key: ${name}` });
  if (!value) return;
  await providerKeys.store(name, value);
  showDone(`Set the secret ${name}`);
}

/** The config is left as it is, so a provider that used the key becomes unavailable. */
export async function forgetKey({ providerKeys }: Services): Promise<void> {
  const { storage } = providerKeys;
  const own = providerKeys.names();
  const shared = storage.sharedNames().filter((name) => !own.includes(name));
  const items = [...own, ...shared].map((name) => ({
    name,
    label: plainText(name),
    description: own.includes(name) ? undefined : 'not in use on this host',
  }));
  if (items.length === 0) return showDone("The editor's secret storage holds no provider's key");
  const item = await vscode.window.showQuickPick(items, {
    title: 'Forget Key',
    placeHolder: 'The key to delete',
  });
  if (!item || !(await askFirst(`Delete the key ${item.name}?`, "It can't be restored.", 'Delete'))) return;
  await (own.includes(item.name) ? providerKeys.remove(item.name) : storage.removeShared(item.name));
  showDone(`Deleted the key ${item.name}`);
}
