// What OpenAI's families of models accept. A model of no known family is sent everything.
import type { Quirks } from '../../config/presets/quirks';

interface Family {
  name: RegExp;
  quirks: Quirks;
}

const NO_SAMPLING: Quirks = { refusedParams: ['temperature', 'top_p'] };
const NO_REASONING: Quirks = { refusedParams: ['reasoning'] };

/** The first match counts. */
const FAMILIES: Family[] = [
  { name: /^(gpt-3|gpt-4|chatgpt-)/, quirks: { ...NO_REASONING, plainToolsOnly: true } },
  { name: /^gpt-5-chat/, quirks: NO_REASONING },
  { name: /^(o\d|codex-)/, quirks: { ...NO_SAMPLING, plainToolsOnly: true } },
  { name: /^gpt-(5\.|[6-9])/, quirks: { ...NO_SAMPLING, takenWithoutReasoning: NO_SAMPLING.refusedParams } },
  { name: /^gpt-\d/, quirks: NO_SAMPLING },
];

function familyOf(model: string): Family | undefined {
  const withoutVendor = model.replace(/^(.*\/|ft:)/, '');
  return FAMILIES.find(({ name }) => name.test(withoutVendor));
}

export function ownerQuirks(model: string): Quirks {
  return { toolIds: 'up-to-64', toolNames: 'up-to-64', ...familyOf(model)?.quirks };
}

/** Such a model also rejects a request for encrypted reasoning, and a choice of verbosity. */
export function neverReasons(model: string): boolean {
  return familyOf(model)?.quirks.refusedParams?.includes('reasoning') === true;
}
