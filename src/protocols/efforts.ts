// OpenAI's protocols say how much to reason with a word, and each model knows only some of the words.
import type { EffortWord } from '../config/presets/quirks';
import { EFFORT_WORDS } from './accepts';
import type { Thinking } from './conversation';
import type { Destination } from './protocol';
import { commonEffortOf } from './thinking';

export function effortsOf({ quirks, accepts }: Destination): EffortWord[] | undefined {
  return quirks.efforts ?? accepts.efforts;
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
  return known.find((word) => EFFORT_WORDS.indexOf(word) >= EFFORT_WORDS.indexOf(common)) ?? known.at(-1);
}

/** Like to like: the client's own word is one that this model is known to reject. */
export function refusesEffort(thinking: Thinking | undefined, destination: Destination): boolean {
  const asked = thinking && askedWord(thinking);
  if (asked === 'none' && destination.accepts.alwaysThinks) return true;
  return asked !== undefined && effortsOf(destination)?.includes(asked) === false;
}
