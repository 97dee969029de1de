import type { ProviderConfig } from '../schema/provider';
import { CLOUDS } from './clouds';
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
    ...CLOUDS,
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

/** Whether the name alone stands for a preset, whatever the address. */
export function isPresetName(name: string): boolean {
  const preset = findPreset(name);
  return preset !== undefined && !preset.ownAddress;
}

/** The preset that holds for a provider with these settings. */
export function presetOf(name: string, config: ProviderConfig): Preset | undefined {
  const preset = findPreset(config.preset ?? name);
  const { base_url: url } = config;
  if (!preset || url === undefined) return preset;
  const isAskedFor = config.preset !== undefined || config.sign_in !== undefined;
  if (!isAskedFor && preset.ownAddress?.test(url) === false) return undefined;
  return preset.variant?.address.test(url) ? preset.variant.preset : preset;
}
