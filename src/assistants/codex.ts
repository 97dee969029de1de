import { join, resolve } from 'node:path';
import { AUTO_MODEL } from '../config/values/target-name';
import { TURNOUT_KEY_HEADER } from '../server/plans/sign-ins';
import {
  type Assistant,
  type Endpoint,
  limitsOf,
  needsTurnout,
  type PlanSupport,
  type Setting,
  userHome,
} from './assistant';
import { valueAt } from './formats/format';
import { toml } from './formats/toml';

const PROVIDER_ID = 'turnout';
const PROVIDER = ['model_providers', PROVIDER_ID];
const ADDRESS = [...PROVIDER, 'base_url'];
const KEY_VARIABLE = 'TURNOUT_API_KEY';
const BEARER_TOKEN = [...PROVIDER, 'experimental_bearer_token'];

/** The id is the same with and without the plan, so that threads survive a change between the two. */
function providerSettings({ origin }: Endpoint): Setting[] {
  return [
    { path: ['model_provider'], value: PROVIDER_ID },
    { path: [...PROVIDER, 'name'], value: 'Turnout' },
    { path: ADDRESS, value: `${origin}/v1` },
    { path: [...PROVIDER, 'wire_api'], value: 'responses' },
    // It would win over the key, and Codex exits in a terminal that lacks the variable.
    { path: [...PROVIDER, 'env_key'], value: undefined, removes: true },
  ];
}

// The model stays the user's: Codex builds its requests, and takes its window, from the real model's name.
const chatGptPlan: PlanSupport = {
  title: 'ChatGPT plan',
  settings: (endpoint) => [
    ...providerSettings(endpoint),
    { path: [...PROVIDER, 'requires_openai_auth'], value: true },
    { path: [...PROVIDER, 'http_headers'], value: { [TURNOUT_KEY_HEADER]: endpoint.key }, secret: true },
    { path: BEARER_TOKEN, value: undefined, removes: true, secret: true },
  ],
  notes: [
    "Sign in to Codex with ChatGPT if you haven't. Turnout passes that sign-in on to OpenAI alone, and never keeps it.",
    needsTurnout('Codex'),
  ],
};

export const codex: Assistant = {
  id: 'codex',
  title: 'Codex',
  addressKey: ADDRESS,
  format: toml,
  ownSection: PROVIDER,
  plan: chatGptPlan,
  userFile: (env) => ({
    path: resolve(env.CODEX_HOME || join(userHome(env), '.codex'), 'config.toml'),
    settings: (endpoint) => [
      { path: ['model'], value: AUTO_MODEL },
      { path: ['model_context_window'], value: limitsOf(endpoint).context },
      ...providerSettings(endpoint),
      { path: BEARER_TOKEN, value: endpoint.key, secret: true },
    ],
  }),
  // Codex ignores providers in a project's config, so the workspace's URL can't go there. Its agent can.
  projectFile: (folder) => ({
    path: join(folder, '.codex', 'config.toml'),
    note: "Codex reads this only in a folder that you trust. It takes no URL from a project, so the file names the workspace's agent, which must be one from the config file.",
    settings: (endpoint) => [
      { path: ['model'], value: endpoint.agent ?? AUTO_MODEL },
      { path: ['model_context_window'], value: limitsOf(endpoint).context },
    ],
  }),
  launch({ endpoint, args }) {
    const provider = PROVIDER.join('.');
    const overrides = {
      model: AUTO_MODEL,
      model_provider: PROVIDER_ID,
      model_context_window: limitsOf(endpoint).context,
      [`${provider}.name`]: 'Turnout',
      [`${provider}.base_url`]: `${endpoint.origin}/v1`,
      [`${provider}.wire_api`]: 'responses',
      [`${provider}.env_key`]: KEY_VARIABLE,
      [`${provider}.requires_openai_auth`]: false,
    };
    const flags = Object.entries(overrides).flatMap(([key, value]) => ['-c', `${key}=${value}`]);
    return { program: 'codex', args: [...flags, ...args], env: { [KEY_VARIABLE]: endpoint.key } };
  },
  notes(before) {
    const earlier = valueAt(before, ['model_provider']) ?? 'openai';
    if (earlier === PROVIDER_ID) return [];
    const command = `codex resume ID -c model_provider=${earlier} -m MODEL`;
    return [
      `Codex ties a thread to its provider, so your earlier threads will resume only with \`${command}\`.`,
    ];
  },
  partingNotes: [
    'Codex ties a thread to its provider, so those begun while it was connected will resume only with `turnout run codex -- resume ID`, or once you connect it again.',
  ],
  obstacles(current) {
    const profile = valueAt(current, ['profile']);
    if (typeof profile !== 'string') return [];
    return ['model', 'model_provider']
      .filter((key) => valueAt(current, ['profiles', profile, key]) !== undefined)
      .map((key) => `The profile "${profile}" sets its own ${key}, which wins. Remove it to use Turnout.`);
  },
};
