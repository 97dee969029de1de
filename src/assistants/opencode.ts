import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { asObject, asString, type Json, stringsIn } from '../base/json/value';
import { AUTO_MODEL } from '../config/values/target-name';
import { type Assistant, type Endpoint, limitsOf, type Setting, userHome } from './assistant';
import { valueAt } from './formats/format';
import { jsonc } from './formats/jsonc';
import { settingsText } from './launch';

const PROVIDER_ID = 'turnout';
const PROVIDER = ['provider', PROVIDER_ID];
const ADDRESS = [...PROVIDER, 'options', 'baseURL'];
const MODEL = [...PROVIDER, 'models', AUTO_MODEL];
// opencode writes this line into any config that lacks it.
const TEMPLATE = '{\n  "$schema": "https://opencode.ai/config.json"\n}\n';

/** Where both spellings exist, opencode lets the one with comments win. */
function configIn(folder: string): string {
  const withComments = resolve(folder, 'opencode.jsonc');
  return existsSync(withComments) ? withComments : resolve(folder, 'opencode.json');
}

function userConfig(env: NodeJS.ProcessEnv): string {
  if (env.OPENCODE_CONFIG_DIR) return configIn(env.OPENCODE_CONFIG_DIR);
  if (env.OPENCODE_CONFIG) return resolve(env.OPENCODE_CONFIG);
  return configIn(join(env.XDG_CONFIG_HOME || join(userHome(env), '.config'), 'opencode'));
}

function routeSettings(endpoint: Endpoint): Setting[] {
  const { context, output } = limitsOf(endpoint);
  return [
    { path: ['model'], value: `${PROVIDER_ID}/${AUTO_MODEL}` },
    { path: ADDRESS, value: `${endpoint.origin}/v1` },
    { path: [...MODEL, 'limit', 'context'], value: context },
    { path: [...MODEL, 'limit', 'output'], value: output },
  ];
}

function hiddenProvider(current: Json, title: string): string[] {
  const enabled = valueAt(current, ['enabled_providers']);
  if (enabled !== undefined && !stringsIn(enabled).includes(PROVIDER_ID)) {
    return [`Add "${PROVIDER_ID}" to "enabled_providers" in this file, or ${title} will ignore it.`];
  }
  const isDisabled = stringsIn(valueAt(current, ['disabled_providers'])).includes(PROVIDER_ID);
  return isDisabled ? [`Take "${PROVIDER_ID}" out of "disabled_providers", or ${title} will ignore it.`] : [];
}

/** The user chose these models for those jobs, so they are named and not changed. */
function ownModels(current: Json): string[] {
  const ofAgents = ['agent', 'mode'].flatMap((section) =>
    Object.keys(asObject(valueAt(current, [section])) ?? {}).map((name) => [section, name, 'model']),
  );
  return [...ofAgents, ['small_model']]
    .filter((path) => asString(valueAt(current, path))?.startsWith(`${PROVIDER_ID}/`) === false)
    .map(
      (path) => `"${path.join('.')}" names another provider, so those requests bypass Turnout. Remove it.`,
    );
}

export const opencode: Assistant = {
  id: 'opencode',
  title: 'opencode',
  addressKey: ADDRESS,
  format: jsonc,
  ownSection: PROVIDER,
  userFile: (env) => ({
    path: userConfig(env),
    template: TEMPLATE,
    settings: (endpoint) => [
      { path: [...PROVIDER, 'name'], value: 'Turnout' },
      { path: [...PROVIDER, 'npm'], value: '@ai-sdk/openai-compatible' },
      ...routeSettings(endpoint),
      { path: [...PROVIDER, 'options', 'apiKey'], value: endpoint.key, secret: true },
      // Without this it replaces each image with an error before sending.
      { path: [...MODEL, 'modalities', 'input'], value: ['text', 'image'] },
      { path: [...MODEL, 'modalities', 'output'], value: ['text'] },
    ],
  }),
  projectFile: (folder) => ({ path: configIn(folder), template: TEMPLATE, settings: routeSettings }),
  overridingFiles: (folder) => [configIn(folder)],
  launch({ endpoint, args, env }) {
    const settings = settingsText(opencode.userFile(env), jsonc, endpoint);
    return { program: 'opencode', args, env: { OPENCODE_CONFIG_CONTENT: settings } };
  },
  obstacles: (current) => [...hiddenProvider(current, 'opencode'), ...ownModels(current)],
};
