import { PRESETS } from '../presets';
import type { LookUp } from '../values/references';
import { keyFromEnvironment } from './preset-defaults';

export interface Found {
  name: string;
  settings: { base_url?: string };
  models: string[];
}

/** The official SDKs read these, so the key beside one is a key for that address. */
const BASE_URL_VARIABLES = new Map([
  ['anthropic', 'ANTHROPIC_BASE_URL'],
  ['openai', 'OPENAI_BASE_URL'],
]);

/** A shell that points an assistant at Turnout holds Turnout's own key in a provider's variable. */
function isOwnKey(key: string, lookUp: LookUp): boolean {
  return key.startsWith('turnout-') || key === lookUp('env', 'TURNOUT_API_KEY')?.trim();
}

/** Copilot is never among them: a GitHub token is not a request to use it. */
export function providersInEnvironment(lookUp: LookUp): Found[] {
  return [...PRESETS].flatMap(([name, preset]) => {
    const key = keyFromEnvironment(preset, lookUp);
    if (!preset.suggestedModel || !key || isOwnKey(key, lookUp)) return [];
    const urlVariable = BASE_URL_VARIABLES.get(name);
    const base_url = (urlVariable && lookUp('env', urlVariable)?.trim()) || undefined;
    const model = (base_url && preset.suggestedAtGateway) || preset.suggestedModel;
    return { name, settings: { base_url }, models: [model] };
  });
}
