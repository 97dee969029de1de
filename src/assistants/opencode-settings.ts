// The shape of opencode's settings, which Kilo shares.
import { asObject, asString, type Json, stringsIn } from '../base/json/value';
import { AUTO_MODEL } from '../config/values/target-name';
import { type Endpoint, limitsOf, type Setting } from './assistant';
import { valueAt } from './formats/format';

const PROVIDER_ID = 'turnout';
export const PROVIDER = ['provider', PROVIDER_ID];
export const ADDRESS = [...PROVIDER, 'options', 'baseURL'];
const MODEL = [...PROVIDER, 'models', AUTO_MODEL];

export function routeSettings(endpoint: Endpoint): Setting[] {
  const { context, output } = limitsOf(endpoint);
  return [
    { path: ['model'], value: `${PROVIDER_ID}/${AUTO_MODEL}` },
    { path: ADDRESS, value: `${endpoint.origin}/v1` },
    { path: [...MODEL, 'limit', 'context'], value: context },
    { path: [...MODEL, 'limit', 'output'], value: output },
  ];
}

export function userSettings(endpoint: Endpoint): Setting[] {
  return [
    { path: [...PROVIDER, 'name'], value: 'Turnout' },
    { path: [...PROVIDER, 'npm'], value: '@ai-sdk/openai-compatible' },
    ...routeSettings(endpoint),
    { path: [...PROVIDER, 'options', 'apiKey'], value: endpoint.key, secret: true },
    // Without this it replaces each image with an error before sending.
    { path: [...MODEL, 'modalities', 'input'], value: ['text', 'image'] },
    { path: [...MODEL, 'modalities', 'output'], value: ['text'] },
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

export function obstacles(current: Json, title: string): string[] {
  return [...hiddenProvider(current, title), ...ownModels(current)];
}
