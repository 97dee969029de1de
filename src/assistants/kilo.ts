import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type Assistant, type Setting, userHome } from './assistant';
import { Draft, isSameValue, readSettingsText } from './draft';
import { jsonc } from './formats/jsonc';
import { settingsText } from './launch';
import { ADDRESS, obstacles, PROVIDER, routeSettings, userSettings } from './opencode-settings';

const TEMPLATE = '{\n  "$schema": "https://app.kilo.ai/config.json"\n}\n';
/** Kilo reads them all, and the later wins. */
const USER_FILES = ['config.json', 'kilo.json', 'kilo.jsonc', 'opencode.json', 'opencode.jsonc'];
const PROJECT_FILES = ['kilo.json', 'kilo.jsonc'];
const FIRST_START_MARK = '.bash-permission-migrated';

function existingIn(folder: string, names: string[]): string[] {
  return names.map((name) => resolve(folder, name)).filter((path) => existsSync(path));
}

function configIn(folder: string, names: string[]): string {
  return existingIn(folder, names).at(-1) ?? resolve(folder, 'kilo.json');
}

function usualFolder(env: NodeJS.ProcessEnv): string {
  return resolve(env.XDG_CONFIG_HOME || join(userHome(env), '.config'), 'kilo');
}

function userConfig(env: NodeJS.ProcessEnv): string {
  if (env.KILO_CONFIG_DIR) return configIn(env.KILO_CONFIG_DIR, PROJECT_FILES);
  return env.KILO_CONFIG ? resolve(env.KILO_CONFIG) : configIn(usualFolder(env), USER_FILES);
}

/**
 * At its first start Kilo takes any config for a long-time user's, and lets every shell command run unless that
 * config says otherwise. Permissions of the user's own are never touched, since "ask" could be looser.
 */
function keepAsking(folder: string): Setting[] {
  const hasOwnPermissions = (path: string): boolean => {
    const permissions = new Draft(path, jsonc, readSettingsText(path) ?? '').get(['permission']);
    return permissions !== undefined && !isSameValue(permissions, { bash: 'ask' });
  };
  if (existsSync(join(folder, FIRST_START_MARK)) || existingIn(folder, USER_FILES).some(hasOwnPermissions))
    return [];
  return [{ path: ['permission', 'bash'], value: 'ask' }];
}

export const kilo: Assistant = {
  id: 'kilo',
  title: 'Kilo',
  addressKey: ADDRESS,
  format: jsonc,
  ownSection: PROVIDER,
  userFile(env) {
    const path = userConfig(env);
    const folder = usualFolder(env);
    return {
      path,
      template: TEMPLATE,
      settings: (endpoint) => [
        ...userSettings(endpoint),
        ...(dirname(path) === folder ? keepAsking(folder) : []),
      ],
    };
  },
  projectFile: (folder) => ({
    path: configIn(folder, PROJECT_FILES),
    template: TEMPLATE,
    settings: routeSettings,
  }),
  overridingFiles: (folder) =>
    [folder, join(folder, '.kilo')].flatMap((place) => existingIn(place, PROJECT_FILES)),
  launch({ endpoint, args }) {
    const settings = settingsText({ path: 'kilo.json', settings: userSettings }, jsonc, endpoint);
    return { program: 'kilo', args, env: { KILO_CONFIG_CONTENT: settings } };
  },
  obstacles: (current) => obstacles(current, 'Kilo'),
};
