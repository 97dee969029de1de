import { EDITOR_MODELS } from '../../config/presets/editor';
import { offerNextStep } from '../confirmation';
import { listEditorModels } from '../editor-models/answer-with-editor-model';
import type { Services } from '../services';
import { askCheckedKey, type CheckedKey, countModels, type KeyQuestion } from './ask-key';
import { editConfig, readWrittenConfig } from './config-file';
import { type NewProvider, pickProvider } from './pick-provider';
import { storeNewKey } from './set-key';

export async function addProvider(services: Services): Promise<void> {
  const { providers } = readWrittenConfig(services);
  // Only a running proxy can check the key.
  await services.connection.admin();
  const provider = await pickProvider(Object.keys(providers));
  if (!provider) return;

  const { name, config, preset } = provider;
  const checked =
    preset === EDITOR_MODELS
      ? await offerEditorModels(services)
      : await askCheckedKey(services, provider, keyQuestion(provider));
  if (!checked) return;

  const withKey = checked.key
    ? { ...config, api_key: await storeNewKey(services, name, checked.key) }
    : config;
  if (!(await editConfig(services, [[['providers', name], withKey]]))) return;
  offerNextStep(`Added ${name}. ${checked.outcome}`, 'New Agent', 'turnout.newAgent');
}

async function offerEditorModels({ editorModels }: Services): Promise<CheckedKey> {
  await editorModels.offer();
  return { key: '', outcome: `This window has ${countModels((await listEditorModels()).length)}.` };
}

/** Nothing for a provider that takes no key. */
function keyQuestion({ name, preset }: NewProvider): KeyQuestion | undefined {
  const title = `Add Provider: ${preset?.displayName ?? name}`;
  if (!preset) return { title, whenEmpty: 'Leave it empty if the server needs none.' };
  const { keyVariables, keyPage, signIn } = preset;
  if (!keyVariables) return undefined;

  const variable = keyVariables.find((candidate) => process.env[candidate]);
  if (variable) return { title, keyPage, whenEmpty: `Leave it empty to use ${variable}.` };
  if (signIn?.type === 'copilot')
    return { title, whenEmpty: 'This is a GitHub token. Leave it empty to use "gh auth token".' };
  return { title, keyPage };
}
