// How the generations of Google's models differ. A name that tells no generation counts as the newest.
import type { Quirks } from '../../config/presets/quirks';

/** From Gemini 3 on, calls need signatures, results can hold media, and JSON output goes with tools. */
export function isBeforeGemini3(model: string): boolean {
  return /gemini-[12]\b|gemma/.test(model);
}

export function ownerQuirks(model: string): Quirks {
  return {
    toolNames: 'letter-first',
    noLateSystem: true,
    requiresThoughtSignature: !isBeforeGemini3(model),
  };
}
