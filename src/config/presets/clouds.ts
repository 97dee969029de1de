// The clouds, where each company has an address and a sign-in of its own.
import { OPEN_MODEL_QUIRKS } from './hosts';
import { OPENAI_MODEL_RULES } from './model-makers';
import type { MessagesDialect, Preset, PresetTable } from './preset';

/** Claude Code sends a gateway all of its flags. These are the ones that it changes for Bedrock and Vertex. */
const CLOUD_FLAGS: MessagesDialect['flags'] = {
  'advanced-tool-use-2025-11-20': 'tool-search-tool-2025-10-19',
  'mid-conversation-tool-changes-2026-07-01': null,
};

const azure: Preset = {
  displayName: 'Azure OpenAI and Foundry',
  baseUrlExample: 'https://RESOURCE.openai.azure.com/openai/v1',
  cloud: 'azure',
  protocols: ['openai-chat', 'openai-responses'],
  searchProtocols: ['openai-responses'],
  keyVariables: ['AZURE_API_KEY', 'AZURE_OPENAI_API_KEY'],
  keyPage: 'https://ai.azure.com',
  authStyle: 'azure',
  catalogueIds: ['azure'],
  // Its list names what could be deployed, and a request names a deployment.
  noModelList: true,
  chatQuirks: { reasoningField: 'none' },
  modelRules: OPENAI_MODEL_RULES,
};

/** At any other address there may be a gateway, which serves Claude through chat. */
const foundry: Preset = {
  ...azure,
  paths: { anthropic: '/anthropic' },
  modelRules: [...OPENAI_MODEL_RULES, { match: /claude/i, protocols: ['anthropic'] }],
};

const bedrock: Preset = {
  displayName: 'Amazon Bedrock',
  baseUrlExample: 'https://bedrock-mantle.REGION.api.aws/v1',
  cloud: 'aws',
  protocols: ['openai-chat', 'openai-responses', 'anthropic'],
  paths: { anthropic: '/anthropic' },
  keyVariables: ['AWS_BEARER_TOKEN_BEDROCK'],
  keyPage: 'https://console.aws.amazon.com/bedrock/home#/api-keys',
  catalogueIds: ['amazon-bedrock'],
  responsesQuirks: { plainToolsOnly: true },
  messagesQuirks: { noToolChanges: true },
  messagesDialect: { flags: CLOUD_FLAGS },
  modelRules: [
    { match: /^/, protocols: ['openai-chat'] },
    { match: /^openai\./, protocols: ['openai-chat', 'openai-responses'] },
    { match: /claude/, protocols: ['anthropic'] },
  ],
};

const vertex: Preset = {
  displayName: 'Google Vertex AI',
  baseUrlExample: 'https://aiplatform.googleapis.com/v1/projects/PROJECT/locations/global',
  ownAddress: /\/projects\/[^/]+\/locations\/[^/]+\/*$/,
  cloud: 'google',
  protocols: ['gemini', 'anthropic', 'openai-chat'],
  searchProtocols: ['gemini', 'anthropic'],
  paths: {
    gemini: '/publishers/google',
    anthropic: '/publishers/anthropic',
    'openai-chat': '/endpoints/openapi',
  },
  authStyle: 'bearer',
  catalogueIds: ['google-vertex', 'google-vertex-anthropic'],
  noModelList: true,
  chatQuirks: OPEN_MODEL_QUIRKS,
  messagesQuirks: { noToolChanges: true, refusedParams: ['context_management'] },
  messagesDialect: { flags: { ...CLOUD_FLAGS, 'context-management-2025-06-27': null }, rawPredict: true },
  modelRules: [
    { match: /^/, protocols: ['gemini'] },
    // Its chat route names a model with its maker.
    { match: /\//, protocols: ['openai-chat'] },
    { match: /^claude/, protocols: ['anthropic'] },
  ],
};

export const CLOUDS: PresetTable = {
  azure: { ...azure, variant: { address: /\/(openai\/v1|anthropic)\b/, preset: foundry } },
  bedrock: { ...bedrock, variant: { address: /bedrock-runtime/, preset: { ...bedrock, noModelList: true } } },
  vertex,
};
