import { EDITOR_MODELS } from '../../config/presets/editor';
import { addingProvider } from '../chores/changes/provider-changes';
import type { Chore, ChoreContext } from '../chores/chore';
import { offerNextStep } from '../confirmation';
import { listEditorModels } from '../editor-models/answer-with-editor-model';
import type { Services } from '../services';
import { askCheckedKey, type CheckedKey, countModels, type KeyQuestion } from './ask-key';
import { type NewProvider, pickProvider } from './pick-provider';

export async function addProvider({ services, setup, wizard }: ChoreContext): Promise<Chore> {
  const provider = await pickProvider(wizard, setup.file().keys(['providers']));
  const { name, config, preset } = provider;
  const { key, outcome } =
    preset === EDITOR_MODELS
      ? await offerEditorModels(services)
      : await askCheckedKey(services, wizard, provider, keyQuestion(provider));
  const hasAgent = setup.agents.length > 0;
  return {
    change: addingProvider(services, setup, name, config, key),
    report(summary: string): void {
      if (hasAgent)
        offerNextStep(`${summary} ${outcome}`, 'Add Model', 'turnout.addModel', { provider: name });
      else offerNextStep(`${summary} ${outcome}`, 'New Agent', 'turnout.newAgent');
    },
  };
}

async function offerEditorModels({ editorModels }: Services): Promise<CheckedKey> {
  await editorModels.offer();
  return { key: '', outcome: `This window has ${countModels((await listEditorModels()).length)}.` };
}

/** Nothing for a provider that takes no key. */
function keyQuestion({ name, config, preset }: NewProvider): KeyQuestion | undefined {
  const title = `Add Provider: ${preset?.displayName ?? name}`;
  if (!preset) return { title, whenEmpty: 'Leave it empty if the server needs none.' };
  const { keyVariables, keyPage, signIn } = preset;
  if (!keyVariables || config.sign_in) return undefined;

  const variable = keyVariables.find((candidate) => process.env[candidate]);
  if (variable) return { title, keyPage, whenEmpty: `Leave it empty to use ${variable}.` };
  if (signIn?.type === 'copilot')
    return { title, whenEmpty: 'This is a GitHub token. Leave it empty to use "gh auth token".' };
  return { title, keyPage };
}
