// OpenAI's protocols say how much to reason with a word, and each model knows only some of the words.
import type { EffortWord } from '../config/presets/quirks';
import type { Thinking } from './conversation';
import type { Destination } from './protocol';
import { commonEffortOf } from './thinking';

const IN_ORDER: EffortWord[] = ['none', 'minimal', 'low', 'medium', 'high', 'xhigh', 'max'];
const COMMON: EffortWord[] = ['low', 'medium', 'high'];

/** The first match counts. They hold wherever the model runs. */
const BY_MODEL: [RegExp, EffortWord[]][] = [
  [/^(gpt-[34]|chatgpt-)/, []],
  [/gpt-oss|^o\d|^codex-|^gpt-5(\.1)?-codex(-mini)?$|^gemini-.*pro/, COMMON],
  [/^gpt-[\d.]+-codex/, [...COMMON, 'xhigh']],
  [/^gpt-5(-|$)|^gemini-[3-9]/, ['minimal', ...COMMON]],
  [/^gpt-5\.1(-|$)/, ['none', ...COMMON]],
  [/^gpt-5\.[2-5](-|$)/, ['none', ...COMMON, 'xhigh']],
  [/^gpt-[5-9]/, ['none', ...COMMON, 'xhigh', 'max']],
];

function effortsOf({ model, quirks }: Destination): EffortWord[] | undefined {
  const withoutVendor = model.replace(/^(.*\/|ft:)/, '');
  return quirks.efforts ?? BY_MODEL.find(([name]) => name.test(withoutVendor))?.[1];
}

function askedWord({ level, effort, budgetTokens }: Thinking): EffortWord | undefined {
  if (level === 'off') return 'none';
  return budgetTokens ? undefined : effort;
}

/** The word asked for if the model knows it, else the nearest. Nothing when the model is left to decide. */
export function effortFor(thinking: Thinking, destination: Destination): EffortWord | undefined {
  const known = effortsOf(destination);
  const asked = askedWord(thinking);
  if (asked && known?.includes(asked)) return asked;
  const common = thinking.level === 'off' ? 'none' : commonEffortOf(thinking);
  if (!common || !known) return common;
  return known.find((word) => IN_ORDER.indexOf(word) >= IN_ORDER.indexOf(common)) ?? known.at(-1);
}

/** Like to like: the client's own word is one that this model is known to reject. */
export function refusesEffort(thinking: Thinking | undefined, destination: Destination): boolean {
  const asked = thinking && askedWord(thinking);
  return asked !== undefined && effortsOf(destination)?.includes(asked) === false;
}
