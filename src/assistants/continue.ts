import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { AUTO_MODEL } from '../config/values/target-name';
import { type Assistant, limitsOf, userHome } from './assistant';
import { namedListsYaml } from './formats/yaml';
import { settingsText } from './launch';

const MODEL = ['models', 'Turnout'];
const ADDRESS = [...MODEL, 'apiBase'];

// There is no project file: a project's model entry inherits nothing, so it would have to hold the key.
export const continueDev: Assistant = {
  id: 'continue',
  title: 'Continue',
  addressKey: ADDRESS,
  format: namedListsYaml,
  ownSection: MODEL,
  userFile: (env) => ({
    path: resolve(env.CONTINUE_GLOBAL_DIR || join(userHome(env), '.continue'), 'config.yaml'),
    template: 'name: Local Config\nversion: 1.0.0\nschema: v1\n',
    settings: (endpoint) => [
      { path: [...MODEL, 'provider'], value: 'openai' },
      { path: [...MODEL, 'model'], value: AUTO_MODEL },
      { path: ADDRESS, value: `${endpoint.origin}/v1` },
      { path: [...MODEL, 'apiKey'], value: endpoint.key, secret: true },
      { path: [...MODEL, 'roles'], value: ['chat', 'edit', 'apply'] },
      { path: [...MODEL, 'capabilities'], value: ['tool_use', 'image_input'] },
      { path: [...MODEL, 'defaultCompletionOptions', 'contextLength'], value: limitsOf(endpoint).context },
      { path: [...MODEL, 'defaultCompletionOptions', 'maxTokens'], value: limitsOf(endpoint).output },
    ],
  }),
  launch({ endpoint, args, env, writeFile }) {
    const config = writeFile(
      'config.yaml',
      settingsText(continueDev.userFile(env), namedListsYaml, endpoint),
    );
    return { program: 'cn', args: ['--config', config, ...args], env: {} };
  },
  notes(_current, path) {
    const notes = ['If you have picked a model in Continue before, pick "Turnout" in its model list.'];
    if (!existsSync(path) && existsSync(join(dirname(path), 'config.json'))) {
      notes.push(
        'Continue stops reading your config.json once this file exists. Disconnecting brings it back.',
      );
    }
    return notes;
  },
};
