import type { Preset } from './preset';

const PRESETS = new Map<string, Preset>([
  ['demo', { baseUrl: 'http://demo.invalid/v1', protocols: ['openai-chat'], simulated: true }],
]);

export const PRESET_NAMES: string[] = [...PRESETS.keys()];

export function findPreset(name: string): Preset | undefined {
  return PRESETS.get(name);
}
