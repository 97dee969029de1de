// What a model accepts in this protocol: what is known of it, and a safe guess for the rest.
import type { EffortWord } from '../../config/presets/quirks';
import type { Effort } from '../conversation';
import type { Destination } from '../protocol';

export interface ModelTraits {
  /** The values of `thinking.type` that turn thinking on. */
  thinkingTypes: readonly ('enabled' | 'adaptive')[];
  /** The value that turns it off. Absent when the model always thinks. */
  offType?: 'disabled' | 'between_tools';
  efforts: readonly Effort[];
  /** Set when fewer efforts are allowed with thinking off. */
  effortsWhileOff?: readonly Effort[];
  sampling: 'all' | 'temperature-or-top-p' | 'none';
  maxOutput?: number;
  takesPrefill: boolean;
  takesForcedTool: boolean;
  takesOutputSchema: boolean;
}

/** Only the rules of the protocol itself: for fitting a client's own request to an unknown model. */
export const ANY_MODEL: ModelTraits = {
  thinkingTypes: ['enabled', 'adaptive'],
  offType: 'disabled',
  efforts: ['low', 'medium', 'high', 'xhigh', 'max'],
  sampling: 'all',
  takesPrefill: true,
  takesForcedTool: true,
  takesOutputSchema: true,
};

/** An unknown Claude is a newer one, and is sent only what all recent ones take. */
const NEWER_CLAUDE: ModelTraits = {
  ...ANY_MODEL,
  thinkingTypes: ['adaptive'],
  offType: undefined,
  sampling: 'none',
  maxOutput: 64_000,
  takesPrefill: false,
  takesForcedTool: false,
};

/** Other makers follow the protocol as it was before adaptive thinking. */
const COMPATIBLE_MODEL: ModelTraits = {
  ...ANY_MODEL,
  thinkingTypes: ['enabled'],
  efforts: [],
  takesOutputSchema: false,
};

function levelsAmong(words: EffortWord[] | undefined): Effort[] | undefined {
  return words?.filter((word) => word !== 'none');
}

function traitsOver(guess: ModelTraits, { accepts }: Destination): ModelTraits | undefined {
  const { thinkingTypes: types } = accepts;
  if (!types) return undefined;
  const offType = types.find((type) => type === 'disabled' || type === 'between_tools');
  return {
    thinkingTypes: types.filter((type) => type === 'enabled' || type === 'adaptive'),
    offType: types.length === 0 ? 'disabled' : offType,
    efforts: levelsAmong(accepts.efforts) ?? [],
    effortsWhileOff: levelsAmong(accepts.effortsWhileOff),
    sampling: accepts.sampling ?? guess.sampling,
    takesPrefill: accepts.prefill ?? guess.takesPrefill,
    takesForcedTool: accepts.forcedTool ?? guess.takesForcedTool,
    takesOutputSchema: accepts.outputSchema ?? guess.takesOutputSchema,
  };
}

/** For a client's own request, in which nothing changes on a guess. */
export function knownTraits(destination: Destination): ModelTraits | undefined {
  return traitsOver(ANY_MODEL, destination);
}

/** For a request built afresh. */
export function likelyTraits(destination: Destination): ModelTraits {
  const guess = /claude-/i.test(destination.model) ? NEWER_CLAUDE : COMPATIBLE_MODEL;
  return traitsOver(guess, destination) ?? guess;
}
