// Providers that run open models on their own hardware.
import type { Preset, PresetTable } from './preset';
import type { Quirks } from './quirks';

/** The chat templates of most open models know no `developer` role, and Kimi's needs its own call ids back. */
export const OPEN_MODEL_QUIRKS: Quirks = { noDeveloperRole: true, plainToolsOnly: true, toolIds: 'any' };

function chatHost(preset: Omit<Preset, 'protocols'>): Preset {
  return {
    ...preset,
    protocols: ['openai-chat'],
    chatQuirks: { ...OPEN_MODEL_QUIRKS, ...preset.chatQuirks },
  };
}

export const HOSTS: PresetTable = {
  groq: chatHost({
    displayName: 'Groq',
    baseUrl: 'https://api.groq.com/openai/v1',
    keyVariables: ['GROQ_API_KEY'],
    keyPage: 'https://console.groq.com/keys',
    catalogueIds: ['groq'],
    suggestedModel: 'openai/gpt-oss-120b',
    chatQuirks: { reasoningField: 'reasoning', strictHistory: true },
  }),
  cerebras: chatHost({
    displayName: 'Cerebras',
    baseUrl: 'https://api.cerebras.ai/v1',
    keyVariables: ['CEREBRAS_API_KEY'],
    keyPage: 'https://cloud.cerebras.ai',
    catalogueIds: ['cerebras'],
    suggestedModel: 'gpt-oss-120b',
    chatQuirks: {
      maxTokensField: 'max_completion_tokens',
      reasoningField: 'reasoning',
      refusedParams: ['store'],
      strictHistory: true,
    },
  }),
  together: chatHost({
    displayName: 'Together AI',
    baseUrl: 'https://api.together.xyz/v1',
    keyVariables: ['TOGETHER_API_KEY'],
    keyPage: 'https://api.together.ai/settings/api-keys',
    catalogueIds: ['togetherai'],
    suggestedModel: 'zai-org/GLM-5.3',
    chatQuirks: { maxTokensField: 'max_tokens', reasoningField: 'reasoning' },
  }),
  fireworks: chatHost({
    displayName: 'Fireworks AI',
    baseUrl: 'https://api.fireworks.ai/inference/v1',
    keyVariables: ['FIREWORKS_API_KEY'],
    keyPage: 'https://app.fireworks.ai/settings/users/api-keys',
    catalogueIds: ['fireworks-ai'],
    suggestedModel: 'accounts/fireworks/models/glm-5p3',
    chatQuirks: { reasoningField: 'reasoning_content', refusedParams: ['store'], strictHistory: true },
  }),
  deepinfra: chatHost({
    displayName: 'DeepInfra',
    baseUrl: 'https://api.deepinfra.com/v1/openai',
    keyVariables: ['DEEPINFRA_API_KEY'],
    keyPage: 'https://deepinfra.com/dash/api_keys',
    catalogueIds: ['deepinfra'],
    suggestedModel: 'openai/gpt-oss-120b',
    publicModelList: true,
    chatQuirks: { reasoningField: 'reasoning_content' },
  }),
  nvidia: chatHost({
    displayName: 'NVIDIA NIM',
    baseUrl: 'https://integrate.api.nvidia.com/v1',
    keyVariables: ['NVIDIA_API_KEY'],
    keyPage: 'https://build.nvidia.com/settings/api-keys',
    catalogueIds: ['nvidia'],
    ownModels: /^nemotron-/,
    suggestedModel: 'nvidia/nemotron-3-ultra-550b-a55b',
    publicModelList: true,
    chatQuirks: { maxTokensField: 'max_tokens' },
  }),
  baseten: chatHost({
    displayName: 'Baseten',
    baseUrl: 'https://inference.baseten.co/v1',
    keyVariables: ['BASETEN_API_KEY'],
    keyPage: 'https://app.baseten.co/settings/api_keys',
    catalogueIds: ['baseten'],
    suggestedModel: 'openai/gpt-oss-120b',
    chatQuirks: { reasoningField: 'reasoning_content' },
  }),
  nebius: chatHost({
    displayName: 'Nebius Token Factory',
    baseUrl: 'https://api.tokenfactory.nebius.com/v1',
    keyVariables: ['NEBIUS_API_KEY'],
    keyPage: 'https://tokenfactory.nebius.com',
    catalogueIds: ['nebius'],
    suggestedModel: 'openai/gpt-oss-120b',
  }),
  sambanova: chatHost({
    displayName: 'SambaNova',
    baseUrl: 'https://api.sambanova.ai/v1',
    keyVariables: ['SAMBANOVA_API_KEY'],
    keyPage: 'https://cloud.sambanova.ai/apis',
    catalogueIds: ['sambanova'],
    suggestedModel: 'gpt-oss-120b',
    publicModelList: true,
  }),
  'ollama-cloud': chatHost({
    displayName: 'Ollama Cloud',
    baseUrl: 'https://ollama.com/v1',
    keyVariables: ['OLLAMA_API_KEY'],
    keyPage: 'https://ollama.com/settings/keys',
    catalogueIds: ['ollama-cloud'],
    suggestedModel: 'gpt-oss:120b',
    publicModelList: true,
    chatQuirks: { maxTokensField: 'max_tokens', reasoningField: 'reasoning' },
  }),
};
