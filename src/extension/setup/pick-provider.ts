// The questions of Add Provider, up to the key.
import * as vscode from 'vscode';
import type { JsonObject } from '../../base/json/value';
import { findPreset, PRESETS } from '../../config/presets';
import { EDITOR_PRESET } from '../../config/presets/editor';
import { COPILOT_PRESET } from '../../config/presets/gateways';
import type { Preset } from '../../config/presets/preset';
import { PROTOCOL_NAMES, type ProtocolName } from '../../config/schema/provider';
import { askName } from './ask-name';
import { acceptGitHubTerms } from './github-terms';

export interface NewProvider {
  name: string;
  config: JsonObject;
  preset?: Preset;
}

const TITLE = 'Add Provider';

const PROTOCOL_ITEMS: Record<ProtocolName, vscode.QuickPickItem> = {
  'openai-chat': { label: 'OpenAI Chat Completions', description: 'Most servers speak this' },
  'openai-responses': { label: 'OpenAI Responses' },
  anthropic: { label: 'Anthropic Messages' },
  ollama: { label: 'Ollama' },
};
const PROTOCOLS = PROTOCOL_NAMES.map((protocol) => ({ protocol, ...PROTOCOL_ITEMS[protocol] }));

export async function pickProvider(taken: string[]): Promise<NewProvider | undefined> {
  const presets = [...PRESETS].map(([id, preset]) => ({
    id,
    label: preset.displayName,
    description: taken.includes(id) ? `${id} · already added` : id,
  }));
  const other = { id: undefined, label: 'Another server…', description: 'by its URL', alwaysShow: true };
  const item = await vscode.window.showQuickPick([...presets, other], {
    title: TITLE,
    placeHolder: 'Where your models are served',
    matchOnDescription: true,
    ignoreFocusOut: true,
  });
  if (!item) return undefined;
  const preset = item.id && PRESETS.get(item.id);
  return item.id && preset ? askAboutPreset(item.id, preset, taken) : askAboutServer(taken);
}

async function askAboutPreset(id: string, preset: Preset, taken: string[]): Promise<NewProvider | undefined> {
  const reachesCopilot = id === COPILOT_PRESET || id === EDITOR_PRESET;
  if (reachesCopilot && !(await acceptGitHubTerms(preset.displayName))) return undefined;

  const name = taken.includes(id) ? await askProviderName(id, taken) : id;
  if (name === undefined) return undefined;
  const config: JsonObject = name === id ? {} : { preset: id };
  if (id === EDITOR_PRESET || (preset.baseUrl && !preset.local)) return { name, config, preset };

  const url = await askUrl(preset.baseUrl, preset.baseUrlExample);
  if (url === undefined) return undefined;
  return { name, config: url === preset.baseUrl ? config : { ...config, base_url: url }, preset };
}

async function askAboutServer(taken: string[]): Promise<NewProvider | undefined> {
  const url = await askUrl(undefined, 'https://llm.example.com/v1');
  const options = { title: TITLE, placeHolder: 'Its API', ignoreFocusOut: true };
  const choice = url && (await vscode.window.showQuickPick(PROTOCOLS, options));
  const name = choice && (await askProviderName('work', taken));
  if (!url || !choice || !name) return undefined;
  return { name, config: { protocol: choice.protocol, base_url: url }, preset: findPreset(name) };
}

function askProviderName(suggestion: string, taken: string[]): Promise<string | undefined> {
  return askName({ title: TITLE, prompt: 'A name for this provider.', suggestion, taken });
}

async function askUrl(value: string | undefined, example: string | undefined): Promise<string | undefined> {
  const url = await vscode.window.showInputBox({
    title: TITLE,
    prompt: 'Its base URL.',
    value,
    placeHolder: example,
    ignoreFocusOut: true,
    validateInput(text: string): string | undefined {
      const parsed = /^https?:\/\//i.test(text.trim()) && URL.canParse(text) ? new URL(text) : undefined;
      if (!parsed) return `Write it like ${example ?? value}`;
      return parsed.username || parsed.password ? 'Leave the user and password out of the URL.' : undefined;
    },
  });
  return url?.trim();
}
