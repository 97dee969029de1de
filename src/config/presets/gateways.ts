// Providers that resell the models of others.
import { OPEN_MODEL_QUIRKS } from './hosts';
import { COUNTS_REQUESTS, type PresetTable } from './preset';

export const COPILOT_PRESET = 'github-copilot';

export const GATEWAYS: PresetTable = {
  openrouter: {
    displayName: 'OpenRouter',
    baseUrl: 'https://openrouter.ai/api/v1',
    protocols: ['openai-chat', 'openai-responses'],
    searchProtocols: ['openai-chat'],
    keyVariables: ['OPENROUTER_API_KEY'],
    keyPage: 'https://openrouter.ai/settings/keys',
    catalogueIds: ['openrouter'],
    suggestedModel: 'anthropic/claude-sonnet-5.5',
    publicModelList: true,
    chatQuirks: { reasoningField: 'reasoning', thinkingField: 'reasoning' },
    responsesQuirks: { plainToolsOnly: true },
    modelRules: [{ match: /^~?anthropic\//, chatQuirks: { needsCacheBreakpoints: true } }],
  },
  vercel: {
    displayName: 'Vercel AI Gateway',
    baseUrl: 'https://ai-gateway.vercel.sh/v1',
    protocols: ['openai-chat'],
    keyVariables: ['AI_GATEWAY_API_KEY'],
    keyPage: 'https://vercel.com/ai-gateway',
    catalogueIds: ['vercel'],
    suggestedModel: 'anthropic/claude-sonnet-5.5',
    publicModelList: true,
    chatQuirks: { thinkingField: 'reasoning' },
  },
  zen: {
    displayName: 'OpenCode Zen',
    baseUrl: 'https://opencode.ai/inference/openai/v1',
    protocols: ['openai-chat', 'openai-responses', 'anthropic'],
    otherBaseUrls: { anthropic: 'https://opencode.ai/inference/anthropic' },
    sessionHeader: 'x-opencode-session',
    keyVariables: ['OPENCODE_API_KEY'],
    keyPage: 'https://opencode.ai/auth',
    catalogueIds: ['opencode'],
    suggestedModel: 'claude-sonnet-5-5',
    publicModelList: true,
    chatQuirks: OPEN_MODEL_QUIRKS,
    modelRules: [
      { match: /^/, protocols: ['openai-chat'] },
      { match: /^(gpt|grok)-/, protocols: ['openai-responses'] },
      { match: /^claude-/, protocols: ['anthropic'] },
    ],
  },
  huggingface: {
    displayName: 'Hugging Face',
    baseUrl: 'https://router.huggingface.co/v1',
    protocols: ['openai-chat'],
    keyVariables: ['HF_TOKEN'],
    keyPage: 'https://huggingface.co/settings/tokens',
    catalogueIds: ['huggingface'],
    suggestedModel: 'openai/gpt-oss-120b',
    publicModelList: true,
    chatQuirks: OPEN_MODEL_QUIRKS,
  },
  [COPILOT_PRESET]: {
    displayName: 'GitHub Copilot',
    tuning: COUNTS_REQUESTS,
    baseUrl: 'https://api.githubcopilot.com',
    protocols: ['openai-chat', 'openai-responses', 'anthropic'],
    keyVariables: ['GITHUB_TOKEN'],
    authStyle: 'bearer',
    signIn: { type: 'copilot', tokenUrl: 'https://api.github.com/copilot_internal/v2/token' },
    routesAtRoot: true,
    catalogueIds: ['github-copilot'],
    // Its model list says which protocols each model speaks. These stand in until that has arrived.
    modelRules: [
      { match: /^/, protocols: ['openai-chat'] },
      { match: /^gpt-(5\.([4-9]|\d\d)|[6-9])|codex/, protocols: ['openai-responses'] },
    ],
  },
  'github-models': {
    displayName: 'GitHub Models',
    tuning: COUNTS_REQUESTS,
    baseUrl: 'https://models.github.ai/inference',
    protocols: ['openai-chat'],
    keyVariables: ['GITHUB_TOKEN'],
    retired: 'GitHub Models was retired on 30 July 2026. Remove this provider, or use "vscode" or "azure".',
    noModelList: true,
  },
};
