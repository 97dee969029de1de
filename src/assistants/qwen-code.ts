import { join, resolve } from 'node:path';
import { AUTO_MODEL } from '../config/values/target-name';
import { type Assistant, limitsOf, userHome } from './assistant';
import { jsonc } from './formats/jsonc';

/** It tells Turnout's entry from any other whose id is `auto`. */
const ADDRESS = ['model', 'baseUrl'];
const KEY_VARIABLE = 'TURNOUT_API_KEY';

function settingsFolder(env: NodeJS.ProcessEnv): string {
  return env.QWEN_HOME?.replace(/^~(?=$|[/\\])/, () => userHome(env)) || join(userHome(env), '.qwen');
}

// There is no project file: a project's list of models would hide all of the user's.
export const qwenCode: Assistant = {
  id: 'qwen-code',
  title: 'Qwen Code',
  addressKey: ADDRESS,
  format: jsonc,
  userFile: (env) => ({
    path: resolve(settingsFolder(env), 'settings.json'),
    settings(endpoint) {
      const baseUrl = `${endpoint.origin}/v1`;
      const model = {
        id: AUTO_MODEL,
        name: 'Turnout',
        description: 'The active agent. See `turnout status`',
        baseUrl,
        envKey: KEY_VARIABLE,
        generationConfig: { contextWindowSize: limitsOf(endpoint).context, modalities: { image: true } },
      };
      return [
        { path: ['security', 'auth', 'selectedType'], value: 'openai' },
        { path: ['model', 'name'], value: AUTO_MODEL },
        { path: ADDRESS, value: baseUrl },
        { path: ['modelProviders', 'openai'], value: model, inList: true },
        { path: ['env', KEY_VARIABLE], value: endpoint.key, secret: true },
      ];
    },
  }),
  overridingFiles: (folder) => [join(folder, '.qwen', 'settings.json')],
  obstacles: (_current, env) =>
    ['OPENAI_MODEL', 'QWEN_MODEL']
      .filter((name) => env[name] && env[name] !== AUTO_MODEL)
      .map((name) => `${name} is set in the environment, and can make Qwen Code bypass Turnout. Remove it.`),
  // A settings file of its own could only take the place of an administrator's, with whatever that forbids.
  launch({ endpoint, args }) {
    // `auto` would pick the entry that `connect` wrote, whose address names no workspace.
    const model = (endpoint.origin.includes('/w/') && endpoint.agent) || AUTO_MODEL;
    const flags = ['--auth-type', 'openai', '--model', model, '--openai-base-url', `${endpoint.origin}/v1`];
    return { program: 'qwen', args: [...flags, ...args], env: { OPENAI_API_KEY: endpoint.key } };
  },
};
