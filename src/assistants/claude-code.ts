import { join, resolve } from 'node:path';
import type { Json } from '../base/json/value';
import { AUTO_MODEL } from '../config/values/target-name';
import { matchesGlob } from '../routing/glob';
import { type Assistant, type Endpoint, limitsOf, type Setting, userHome } from './assistant';
import { claudePlan } from './claude-plan/hooks';
import { divertedBy } from './company-proxy';
import { valueAt } from './formats/format';
import { jsonc } from './formats/jsonc';

export const ADDRESS = ['env', 'ANTHROPIC_BASE_URL'];
export const TOKEN = ['env', 'ANTHROPIC_AUTH_TOKEN'];
/** Subagents and side requests ask for a tier, by a name like these. */
const TIER_MODELS = {
  FABLE: 'claude-fable-5-1',
  OPUS: 'claude-opus-5-5',
  SONNET: 'claude-sonnet-5-5',
  HAIKU: 'claude-haiku-4-5',
};
const OTHER_BACKENDS = ['CLAUDE_CODE_USE_BEDROCK', 'CLAUDE_CODE_USE_VERTEX', 'CLAUDE_CODE_USE_FOUNDRY'];

function variable(name: string, value: string | undefined): Setting {
  return { path: ['env', name], value };
}

/** A tier that an alias routes keeps its name. Any other would be a model that Turnout doesn't know. */
function tierSettings({ aliases = [] }: Endpoint): Setting[] {
  return Object.entries(TIER_MODELS).map(([tier, model]) => {
    const isAliased = aliases.some((pattern) => matchesGlob(pattern, model));
    return variable(`ANTHROPIC_DEFAULT_${tier}_MODEL`, isAliased ? undefined : AUTO_MODEL);
  });
}

function routeSettings(endpoint: Endpoint): Setting[] {
  return [
    { path: ADDRESS, value: endpoint.origin },
    variable('ANTHROPIC_MODEL', AUTO_MODEL),
    // Without this it assumes a million tokens for a model that it doesn't know.
    variable('CLAUDE_CODE_MAX_CONTEXT_TOKENS', String(limitsOf(endpoint).context)),
  ];
}

function userSettings(endpoint: Endpoint): Setting[] {
  return [
    ...routeSettings(endpoint),
    { path: TOKEN, value: endpoint.key, secret: true },
    ...tierSettings(endpoint),
  ];
}

function otherBackends(current: Json, env: NodeJS.ProcessEnv): string[] {
  return OTHER_BACKENDS.flatMap((name) => {
    const inFile = valueAt(current, ['env', name]);
    if (!/^(1|true)$/i.test(String(inFile ?? env[name]))) return [];
    const place = inFile === undefined ? 'the environment' : 'this file';
    return [`${name} is set in ${place}, and makes Claude Code bypass Turnout. Remove it.`];
  });
}

export const claudeCode: Assistant = {
  id: 'claude-code',
  title: 'Claude Code',
  addressKey: ADDRESS,
  format: jsonc,
  rejectsComments: true,
  plan: claudePlan,
  userFile: (env) => ({
    path: resolve(env.CLAUDE_CONFIG_DIR || join(userHome(env), '.claude'), 'settings.json'),
    settings: userSettings,
  }),
  projectFile: (folder) => ({
    path: join(folder, '.claude', 'settings.local.json'),
    settings: routeSettings,
  }),
  overridingFiles: (folder) =>
    ['settings.json', 'settings.local.json'].map((name) => join(folder, '.claude', name)),
  obstacles: (current, env) => [
    ...otherBackends(current, env),
    // Unlike other assistants, it uses this one for plain HTTP too.
    ...divertedBy(['HTTPS_PROXY'], current, env),
  ],
  // Its settings files win over the environment, and only `--settings` wins over them.
  launch({ endpoint, args, writeFile }) {
    const env: NodeJS.ProcessEnv = { ANTHROPIC_API_KEY: '' };
    for (const name of OTHER_BACKENDS) env[name] = '0';
    for (const { path, value } of userSettings(endpoint)) {
      if (value !== undefined) env[String(path.at(-1))] = String(value);
    }
    const settings = writeFile('settings.json', JSON.stringify({ env }));
    return { program: 'claude', args: ['--settings', settings, ...args], env };
  },
};
