// The editor's own models. An open window serves them on loopback, and tells the proxy where as secrets.
import { COUNTS_REQUESTS, type Preset } from './preset';

export const EDITOR_PRESET = 'vscode';
export const EDITOR_URL_SECRET = 'TURNOUT_VSCODE_URL';
export const EDITOR_KEY_SECRET = 'TURNOUT_VSCODE_KEY';

export const EDITOR_MODELS: Preset = {
  displayName: "The editor's own models",
  protocols: ['openai-chat'],
  tuning: COUNTS_REQUESTS,
  chatQuirks: { maxTokensField: 'max_tokens', plainToolsOnly: true, reasoningField: 'none' },
};

export function isEditorSecret(name: string): boolean {
  return name === EDITOR_URL_SECRET || name === EDITOR_KEY_SECRET;
}

export const NO_EDITOR = "The editor's models need an open VS Code window with Turnout on this machine.";
