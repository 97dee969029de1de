// The questions of Add Provider, up to the key.
import type * as vscode from 'vscode';
import type { JsonObject } from '../../base/json/value';
import { findPreset, isPresetName, PRESETS } from '../../config/presets';
import { EDITOR_PRESET } from '../../config/presets/editor';
import { COPILOT_PRESET } from '../../config/presets/gateways';
import type { Preset } from '../../config/presets/preset';
import { PROTOCOL_NAMES, type ProtocolName } from '../../config/schema/provider';
import { pick } from '../wizard/questions';
import { Cancelled, type Wizard } from '../wizard/wizard';
import { askCloudLogin } from './ask-cloud';
import type { UnsavedProvider } from './ask-key';
import { askName } from './ask-name';
import { askUrl, urlQuestionId } from './ask-url';
import { acceptGitHubTerms } from './github-terms';

export interface NewProvider extends UnsavedProvider {
  preset?: Preset;
}

const TITLE = 'Add Provider';
const URL_PROMPT = 'Its base URL.';

const PROTOCOL_ITEMS: Record<ProtocolName, vscode.QuickPickItem> = {
  'openai-chat': { label: 'OpenAI Chat Completions', description: 'Most servers speak this' },
  'openai-responses': { label: 'OpenAI Responses' },
  anthropic: { label: 'Anthropic Messages' },
  ollama: { label: 'Ollama' },
  gemini: { label: 'Google Gemini' },
};
const PROTOCOLS = PROTOCOL_NAMES.map((protocol) => ({ protocol, ...PROTOCOL_ITEMS[protocol] }));

export async function pickProvider(wizard: Wizard, taken: string[]): Promise<NewProvider> {
  const presets = [...PRESETS].map(([id, preset]) => ({
    id,
    label: preset.displayName,
    description: taken.includes(id) ? `${id} · already added` : id,
  }));
  const other = { id: '', label: 'Another server…', description: 'by its URL', alwaysShow: true };
  const { id } = await pick(wizard, {
    title: TITLE,
    placeholder: 'Where your models are served',
    items: [...presets, other],
  });
  const preset = PRESETS.get(id);
  return preset ? askAboutPreset(wizard, id, preset, taken) : askAboutServer(wizard, taken);
}

async function askAboutPreset(
  wizard: Wizard,
  id: string,
  preset: Preset,
  taken: string[],
): Promise<NewProvider> {
  const reachesCopilot = id === COPILOT_PRESET || id === EDITOR_PRESET;
  if (reachesCopilot && !(await wizard.once(() => acceptGitHubTerms(preset.displayName))))
    throw new Cancelled();

  const name = taken.includes(id) ? await askProviderName(wizard, id, taken) : id;
  const config: JsonObject = name === id ? {} : { preset: id };
  if (id === EDITOR_PRESET || (preset.baseUrl && !preset.local)) return { name, config, preset };

  const login = await askCloudLogin(wizard, TITLE, preset);
  if (login) return { name, config: { ...config, ...login }, preset };

  const addressQuestion = urlQuestionId(id);
  const url = await askUrl(wizard, {
    title: TITLE,
    prompt: URL_PROMPT,
    id: addressQuestion,
    value: preset.baseUrl,
    placeholder: preset.baseUrlExample ?? preset.baseUrl,
  });
  return {
    name,
    config: url === preset.baseUrl ? config : { ...config, base_url: url },
    preset,
    addressQuestion,
  };
}

async function askAboutServer(wizard: Wizard, taken: string[]): Promise<NewProvider> {
  const url = await askUrl(wizard, { title: TITLE, prompt: URL_PROMPT });
  const { protocol } = await pick(wizard, { title: TITLE, placeholder: 'Its API', items: PROTOCOLS });
  const name = await askProviderName(wizard, 'work', taken);
  return {
    name,
    config: { protocol, base_url: url },
    preset: isPresetName(name) ? findPreset(name) : undefined,
    addressQuestion: URL_PROMPT,
  };
}

function askProviderName(wizard: Wizard, suggestion: string, taken: string[]): Promise<string> {
  return askName(wizard, { title: TITLE, prompt: 'A name for this provider.', suggestion, taken });
}
