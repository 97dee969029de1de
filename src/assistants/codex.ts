import { join, resolve } from 'node:path';
import { AUTO_MODEL } from '../config/values/target-name';
import { type Assistant, limitsOf, userHome } from './assistant';
import { valueAt } from './formats/format';
import { toml } from './formats/toml';

const PROVIDER_ID = 'turnout';
const PROVIDER = ['model_providers', PROVIDER_ID];
const ADDRESS = [...PROVIDER, 'base_url'];
const KEY_VARIABLE = 'TURNOUT_API_KEY';

export const codex: Assistant = {
  id: 'codex',
  title: 'Codex',
  addressKey: ADDRESS,
  format: toml,
  ownSection: PROVIDER,
  userFile: (env) => ({
    path: resolve(env.CODEX_HOME || join(userHome(env), '.codex'), 'config.toml'),
    settings: (endpoint) => [
      { path: ['model'], value: AUTO_MODEL },
      { path: ['model_provider'], value: PROVIDER_ID },
      { path: ['model_context_window'], value: limitsOf(endpoint).context },
      { path: [...PROVIDER, 'name'], value: 'Turnout' },
      { path: ADDRESS, value: `${endpoint.origin}/v1` },
      { path: [...PROVIDER, 'wire_api'], value: 'responses' },
      // `env_key` would need a variable in every terminal.
      { path: [...PROVIDER, 'experimental_bearer_token'], value: endpoint.key, secret: true },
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
  obstacles(current) {
    const profile = valueAt(current, ['profile']);
    if (typeof profile !== 'string') return [];
    return ['model', 'model_provider']
      .filter((key) => valueAt(current, ['profiles', profile, key]) !== undefined)
      .map((key) => `The profile "${profile}" sets its own ${key}, which wins. Remove it to use Turnout.`);
  },
};
