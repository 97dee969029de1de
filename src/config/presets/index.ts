import { EDITOR_MODELS, EDITOR_PRESET } from './editor';
import { GATEWAYS } from './gateways';
import { HOSTS } from './hosts';
import { LOCAL_SERVERS } from './local';
import { MODEL_MAKERS } from './model-makers';
import type { Preset } from './preset';

/** The real providers, in the order in which they are offered and, with no config, tried. */
export const PRESETS: ReadonlyMap<string, Preset> = new Map(
  Object.entries({
    ...MODEL_MAKERS,
    ...GATEWAYS,
    ...HOSTS,
    ...LOCAL_SERVERS,
    [EDITOR_PRESET]: EDITOR_MODELS,
  }),
);

export const PRESET_NAMES: string[] = [...PRESETS.keys()];

export const NO_PRESET: Preset = { displayName: 'Custom', protocols: ['openai-chat'] };

const DEMO: Preset = {
  displayName: 'Demo',
  baseUrl: 'http://demo.invalid/v1',
  protocols: ['openai-chat'],
  simulated: true,
  tuning: { canary: false },
  noModelList: true,
};

/** Nenya's names for providers that have another here. */
export const NENYA_NAMES = new Map([
  ['nvidia_free', 'nvidia'],
  ['qwen_free', 'alibaba-cn'],
  ['minimax_free', 'minimax-cn'],
  ['github', 'github-models'],
]);

export function findPreset(name: string): Preset | undefined {
  const lowerCase = name.toLowerCase();
  return lowerCase === 'demo' ? DEMO : PRESETS.get(NENYA_NAMES.get(lowerCase) ?? lowerCase);
}
