// What each Claude model accepts. Every generation rejects something that an earlier one needed.
import type { Effort } from '../conversation';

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
  takesSystemMessages: boolean;
}

const UP_TO_HIGH: Effort[] = ['low', 'medium', 'high'];
const ALL_EFFORTS: Effort[] = [...UP_TO_HIGH, 'xhigh', 'max'];

const CLAUDE_4: ModelTraits = {
  thinkingTypes: ['enabled'],
  offType: 'disabled',
  efforts: [],
  sampling: 'all',
  maxOutput: 64_000,
  takesPrefill: true,
  takesForcedTool: true,
  takesOutputSchema: false,
  takesSystemMessages: false,
};
const CLAUDE_4_5: ModelTraits = { ...CLAUDE_4, sampling: 'temperature-or-top-p', takesOutputSchema: true };
const CLAUDE_4_6: ModelTraits = {
  ...CLAUDE_4_5,
  thinkingTypes: ['enabled', 'adaptive'],
  efforts: [...UP_TO_HIGH, 'max'],
  maxOutput: 128_000,
  takesPrefill: false,
};
const CLAUDE_4_7: ModelTraits = {
  ...CLAUDE_4_6,
  thinkingTypes: ['adaptive'],
  efforts: ALL_EFFORTS,
  sampling: 'none',
};
const CLAUDE_4_8: ModelTraits = { ...CLAUDE_4_7, takesSystemMessages: true };
const CLAUDE_5_5: ModelTraits = { ...CLAUDE_4_8, takesForcedTool: false };

const MODELS: Record<string, ModelTraits> = {
  'haiku-3.0': { ...CLAUDE_4, thinkingTypes: [], maxOutput: 4096 },
  'opus-3.0': { ...CLAUDE_4, thinkingTypes: [], maxOutput: 4096 },
  'haiku-3.5': { ...CLAUDE_4, thinkingTypes: [], maxOutput: 8192 },
  'sonnet-3.5': { ...CLAUDE_4, thinkingTypes: [], maxOutput: 8192 },
  'sonnet-3.7': CLAUDE_4,
  'sonnet-4.0': CLAUDE_4,
  'opus-4.0': { ...CLAUDE_4, maxOutput: 32_000 },
  'opus-4.1': { ...CLAUDE_4_5, maxOutput: 32_000 },
  'haiku-4.5': CLAUDE_4_5,
  'sonnet-4.5': CLAUDE_4_5,
  'opus-4.5': { ...CLAUDE_4_5, efforts: UP_TO_HIGH },
  'sonnet-4.6': CLAUDE_4_6,
  'opus-4.6': CLAUDE_4_6,
  'opus-4.7': CLAUDE_4_7,
  'opus-4.8': CLAUDE_4_8,
  'sonnet-5.0': CLAUDE_4_7,
  'opus-5.0': { ...CLAUDE_4_8, effortsWhileOff: UP_TO_HIGH },
  'fable-5.0': { ...CLAUDE_4_8, offType: undefined },
  'sonnet-5.5': { ...CLAUDE_5_5, offType: 'between_tools', effortsWhileOff: UP_TO_HIGH },
  'opus-5.5': { ...CLAUDE_5_5, offType: undefined },
};

/** Only the rules of the protocol itself: for fitting a client's own request to a model that is not listed. */
export const ANY_MODEL: ModelTraits = {
  thinkingTypes: ['enabled', 'adaptive'],
  offType: 'disabled',
  efforts: ALL_EFFORTS,
  sampling: 'all',
  takesPrefill: true,
  takesForcedTool: true,
  takesOutputSchema: true,
  takesSystemMessages: true,
};

const NEWER_CLAUDE: ModelTraits = { ...CLAUDE_5_5, offType: undefined, maxOutput: 64_000 };
const COMPATIBLE_MODEL: ModelTraits = { ...CLAUDE_4, maxOutput: undefined };

// Hosts add prefixes, dates and dots: `us.anthropic.claude-opus-4-1-20250805-v1:0`, `claude-sonnet-4.5`.
const FAMILY_FIRST = /claude-(?<family>[a-z]+)-(?<major>\d)(?!\d)(?:[-.](?<minor>\d)(?![\da-z]))?/;
const VERSION_FIRST = /claude-(?<major>\d)(?:[-.](?<minor>\d))?-(?<family>[a-z]+)/;

function shortName(model: string): string | undefined {
  const id = model.toLowerCase();
  const name = (FAMILY_FIRST.exec(id) ?? VERSION_FIRST.exec(id))?.groups;
  return name && `${name.family}-${name.major}.${name.minor ?? 0}`;
}

export function knownTraits(model: string): ModelTraits | undefined {
  const name = shortName(model);
  return name === undefined ? undefined : MODELS[name];
}

/** For a request built afresh. A Claude that is not listed is a newer one; other makers follow Claude 4. */
export function likelyTraits(model: string): ModelTraits {
  const name = shortName(model);
  return name === undefined ? COMPATIBLE_MODEL : (MODELS[name] ?? NEWER_CLAUDE);
}
