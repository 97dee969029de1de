import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Assistant, userHome } from './assistant';
import { jsonc } from './formats/jsonc';
import { settingsText } from './launch';
import { ADDRESS, obstacles, PROVIDER, routeSettings, userSettings } from './opencode-settings';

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

export const opencode: Assistant = {
  id: 'opencode',
  title: 'opencode',
  addressKey: ADDRESS,
  format: jsonc,
  ownSection: PROVIDER,
  userFile: (env) => ({
    path: userConfig(env),
    template: TEMPLATE,
    settings: userSettings,
  }),
  projectFile: (folder) => ({ path: configIn(folder), template: TEMPLATE, settings: routeSettings }),
  overridingFiles: (folder) => [configIn(folder)],
  launch({ endpoint, args, env }) {
    const settings = settingsText(opencode.userFile(env), jsonc, endpoint);
    return { program: 'opencode', args, env: { OPENCODE_CONFIG_CONTENT: settings } };
  },
  obstacles: (current) => obstacles(current, 'opencode'),
};
