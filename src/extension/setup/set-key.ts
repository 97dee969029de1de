import type { Json } from '../../base/json/value';
import { UserError } from '../../base/user-error';
import { findPreset } from '../../config/presets';
import { EDITOR_MODELS, isEditorSecret } from '../../config/presets/editor';
import { withoutStyle } from '../../config/values/key-style';
import { secretNamedBy, settingKey, writtenSettings } from '../chores/changes/provider-changes';
import type { Chore, ChoreContext } from '../chores/chore';
import { askProvider } from '../chores/subjects';
import { showDone } from '../confirmation';
import { plainText } from '../plain-text';
import { confirm, pick } from '../wizard/questions';
import { askCheckedKey, askKey } from './ask-key';

const TITLE = 'Set Key';

/** Sets a provider's key, or any other `${secret:NAME}` that the config uses. */
export async function setKey(context: ChoreContext): Promise<Chore> {
  const { setup, subject, wizard } = context;
  if (subject.provider !== undefined) return setProviderKey(context, await askProvider(context, TITLE));

  const file = setup.file();
  const keys = setup.providers.map((name) => secretNamedBy(file.get(['providers', name, 'api_key'])));
  const isOneKey = (secret: string): boolean => keys.filter((key) => key === secret).length === 1;
  const secrets = setup.state.config.secret_names.filter((name) => !isOneKey(name) && !isEditorSecret(name));
  const items = [
    ...setup.providers.map((name) => ({ name, description: 'provider' })),
    ...secrets.map((name) => ({ name, description: 'secret' })),
  ].map((item) => ({ ...item, label: plainText(item.name) }));
  if (items.length === 0) throw new UserError('no_provider', 'There is no provider yet.');

  const { name, description } = await pick(wizard, { title: TITLE, placeholder: 'Whose key to set', items });
  if (description === 'provider') return setProviderKey(context, name);
  const value = await askKey(wizard, 'a secret', { title: `${TITLE}: ${name}` });
  return { change: { summary: `Set the secret ${name}.`, keys: { [name]: value } } };
}

/** A key that is written out is never shown. */
function describeKey(written: Json | undefined): string {
  return typeof written === 'string' && /^\$\{\w+:[^}]+\}$/.test(written) ? written : 'written in the config';
}

async function askPlaceInPool({ wizard }: ChoreContext, title: string, pool: Json[]): Promise<number> {
  const keys = pool.map((written, place) => ({
    place,
    label: `Key ${place + 1}`,
    description: plainText(describeKey(written)),
  }));
  const items = [...keys, { place: pool.length, label: 'Another key…', description: 'used after these' }];
  return (await pick(wizard, { title, placeholder: 'Which key of its pool', items })).place;
}

async function setProviderKey(context: ChoreContext, name: string): Promise<Chore> {
  const { services, setup, wizard } = context;
  const title = `${TITLE}: ${name}`;
  const file = setup.file();
  const preset = findPreset(file.nameAt(['providers', name, 'preset']) ?? name);
  if (preset === EDITOR_MODELS) throw new UserError('no_key', "The editor's own models take no key.");

  const source = ['sign_in', 'api_key_command'].find((key) => file.get(['providers', name, key]));
  if (source) {
    throw new UserError(
      'no_key',
      `${name} uses "${source}". To give it a key, remove that from the config first.`,
    );
  }

  const written = file.get(['providers', name, 'api_key']);
  const isPool = Array.isArray(written) && written.length > 0;
  const place = isPool ? await askPlaceInPool(context, title, written) : undefined;
  if (typeof written === 'string' && written !== '' && !secretNamedBy(written)) {
    const detail = 'Its "api_key" in the config will name the new secret in place of what it holds now.';
    await confirm(wizard, `Keep the key of ${name} in the editor's secret storage?`, detail, 'Continue');
  }

  const settings = Object.entries(writtenSettings(setup, name)).filter(
    ([key]) => withoutStyle(key) !== 'apikey',
  );
  const provider = { name, config: Object.fromEntries(settings) };
  const { key, outcome } = await askCheckedKey(services, wizard, provider, {
    title,
    keyPage: preset?.keyPage,
  });
  return {
    change: settingKey(services, setup, name, key, place),
    report: (summary) => showDone(`${summary} ${outcome}`),
  };
}
