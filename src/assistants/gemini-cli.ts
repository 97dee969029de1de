import { join, resolve } from 'node:path';
import { type Assistant, type Endpoint, limitsOf, type Setting, userHome } from './assistant';
import { dotenv } from './formats/dotenv';
import { valueAt } from './formats/format';
import { jsonc } from './formats/jsonc';

/** It has a meaning of its own for "auto", so Gemini's routes take these two names for the active agent. */
const ACTIVE_AGENT = 'turnout';
/** Under the first name, the address from an earlier `connect` would win. */
const MODEL_FOR_ONE_RUN = 'turnout-run';
const MODEL = ['modelConfigs', 'customAliases', ACTIVE_AGENT];
const HTTP_OPTIONS = [...MODEL, 'modelConfig', 'generateContentConfig', 'httpOptions'];
const ADDRESS = [...HTTP_OPTIONS, 'baseUrl'];
const ADDRESS_VARIABLE = 'GOOGLE_GEMINI_BASE_URL';
const HEADERS_VARIABLE = 'GEMINI_CLI_CUSTOM_HEADERS';
const KEY_HEADER = 'x-turnout-key';
const SIGN_IN = 'gemini-api-key';

/** It assumes this window for every model, and an overflow ends its run. */
const ASSUMED_WINDOW = 1_048_576;
const OWN_THRESHOLD = 0.5;
const SHARE_BEFORE_COMPRESSING = 0.7;

function folderOf(env: NodeJS.ProcessEnv): string {
  return resolve(env.GEMINI_CLI_HOME || userHome(env), '.gemini');
}

function routeSettings(endpoint: Endpoint): Setting[] {
  const share = (SHARE_BEFORE_COMPRESSING * limitsOf(endpoint).context) / ASSUMED_WINDOW;
  return [
    { path: ['model', 'name'], value: ACTIVE_AGENT },
    { path: ['model', 'compressionThreshold'], value: Math.min(Number(share.toPrecision(3)), OWN_THRESHOLD) },
    { path: ADDRESS, value: endpoint.origin },
  ];
}

/** The address is here too because `.env` is skipped in an untrusted folder, where turns would go to Google. */
function userSettings(endpoint: Endpoint): Setting[] {
  return [
    { path: ['security', 'auth', 'selectedType'], value: SIGN_IN },
    // Otherwise any `.env` of a project takes the place of Turnout's.
    { path: ['advanced', 'ignoreLocalEnv'], value: true },
    { path: [...MODEL, 'extends'], value: 'chat-base' },
    { path: [...MODEL, 'modelConfig', 'model'], value: ACTIVE_AGENT },
    ...routeSettings(endpoint),
    { path: [...HTTP_OPTIONS, 'headers', KEY_HEADER], value: endpoint.key, secret: true },
  ];
}

/** For its side calls, which use other models. The header serves where the shell has a Google key, which wins. */
function variables({ origin, key }: Endpoint): Setting[] {
  return [
    { path: [ADDRESS_VARIABLE], value: origin },
    { path: ['GEMINI_API_KEY'], value: key, secret: true },
    { path: [HEADERS_VARIABLE], value: `${KEY_HEADER}: ${key}`, secret: true },
  ];
}

export const geminiCli: Assistant = {
  id: 'gemini-cli',
  title: 'Gemini CLI',
  addressKey: ADDRESS,
  format: jsonc,
  ownSection: MODEL,
  userFile: (env) => ({ path: join(folderOf(env), 'settings.json'), settings: userSettings }),
  envFile: {
    format: dotenv,
    addressKey: [ADDRESS_VARIABLE],
    userFile: (env) => ({ path: join(folderOf(env), '.env'), settings: variables }),
  },
  projectFile: (folder) => ({
    path: join(folder, '.gemini', 'settings.json'),
    note: 'Gemini CLI reads this only in a folder that you trust.',
    settings: routeSettings,
  }),
  overridingFiles: (folder) => [join(folder, '.gemini', 'settings.json')],
  notes: () => [
    "Gemini CLI will no longer read a project's own .env, which would hide the one in ~/.gemini. It reads that one only in folders that you trust.",
  ],
  obstacles(current, env) {
    const enforced = valueAt(current, ['security', 'auth', 'enforcedType']) ?? SIGN_IN;
    const inShell = [ADDRESS_VARIABLE, 'GEMINI_MODEL'].filter((name) => env[name]);
    return [
      ...(enforced === SIGN_IN
        ? []
        : ['security.auth.enforcedType rules out signing in with a key. Remove it.']),
      ...inShell.map(
        (name) => `${name} is set in the environment, and wins over Turnout's setting. Remove it.`,
      ),
    ];
  },
  // It takes extra settings only from a file that root owns, so all that it can be told is in variables.
  launch: ({ endpoint, args }) => ({
    program: 'gemini',
    args,
    env: {
      [ADDRESS_VARIABLE]: endpoint.origin,
      GEMINI_API_KEY: endpoint.key,
      GEMINI_MODEL: MODEL_FOR_ONE_RUN,
      GEMINI_CLI_AUTH_OVERRIDE: SIGN_IN,
    },
  }),
};
