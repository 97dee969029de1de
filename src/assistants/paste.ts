// Assistants that keep their settings inside the editor or in variables, where Turnout can't write them.
import { AUTO_MODEL } from '../config/values/target-name';
import { type Endpoint, limitsOf } from './assistant';

export interface PasteValue {
  label: string;
  value: string;
  secret?: boolean;
}

export interface ManualAssistant {
  id: string;
  title: string;
  /** Where the values go. */
  instructions: string;
  /** The labels are the names of environment variables. */
  usesVariables?: boolean;
  values(endpoint: Endpoint): PasteValue[];
}

function formValues(endpoint: Endpoint): PasteValue[] {
  return [
    { label: 'Base URL', value: `${endpoint.origin}/v1` },
    { label: 'API key', value: endpoint.key, secret: true },
    { label: 'Model ID', value: AUTO_MODEL },
    { label: 'Context window', value: String(limitsOf(endpoint).context) },
  ];
}

function zedValues(endpoint: Endpoint): PasteValue[] {
  const model = { name: AUTO_MODEL, max_tokens: limitsOf(endpoint).context };
  const provider = { api_url: `${endpoint.origin}/v1`, available_models: [model] };
  const settings = { language_models: { openai_compatible: { Turnout: provider } } };
  return [
    { label: 'settings.json', value: JSON.stringify(settings, null, 2) },
    { label: 'API key', value: endpoint.key, secret: true },
  ];
}

export const MANUAL_ASSISTANTS: readonly ManualAssistant[] = [
  {
    id: 'cline',
    title: 'Cline',
    instructions: 'In Cline\'s settings, choose the API provider "OpenAI Compatible" and enter these.',
    values: formValues,
  },
  {
    id: 'kilo-editor',
    title: 'Kilo in the editor',
    instructions: 'In Kilo\'s settings, open Providers, add a "Custom provider" and enter these.',
    values: formValues,
  },
  {
    id: 'zed',
    title: 'Zed',
    instructions: "Add this to Zed's settings.json, then enter the key under Turnout in its agent settings.",
    values: zedValues,
  },
  {
    id: 'copilot',
    title: 'Copilot CLI',
    instructions: 'Set these variables in the terminal where you run copilot.',
    usesVariables: true,
    values: (endpoint) => [
      { label: 'COPILOT_PROVIDER_TYPE', value: 'openai' },
      { label: 'COPILOT_PROVIDER_BASE_URL', value: `${endpoint.origin}/v1` },
      { label: 'COPILOT_PROVIDER_API_KEY', value: endpoint.key, secret: true },
      { label: 'COPILOT_MODEL', value: AUTO_MODEL },
      {
        label: 'COPILOT_PROVIDER_MAX_PROMPT_TOKENS',
        value: String(limitsOf(endpoint).context - limitsOf(endpoint).output),
      },
    ],
  },
  {
    id: 'aider',
    title: 'Aider',
    instructions: 'Set these variables in the terminal where you run aider.',
    usesVariables: true,
    values: (endpoint) => [
      { label: 'OPENAI_API_BASE', value: `${endpoint.origin}/v1` },
      { label: 'OPENAI_API_KEY', value: endpoint.key, secret: true },
      { label: 'AIDER_MODEL', value: `openai/${AUTO_MODEL}` },
    ],
  },
];
