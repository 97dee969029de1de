import type { EffortWord } from '../config/presets/quirks';

export const EFFORT_WORDS: EffortWord[] = ['none', 'minimal', 'low', 'medium', 'high', 'xhigh', 'max'];

/** The values of `thinking.type` in the Messages protocol. The last two turn thinking off. */
export const THINKING_TYPES = ['enabled', 'adaptive', 'disabled', 'between_tools'] as const;
export type ThinkingType = (typeof THINKING_TYPES)[number];

/** What one model accepts in a request, as its provider's list or the catalogue says. Absent means unknown. */
export interface Accepts {
  /** Least first. `none` is among them when it can stop thinking, and a model that never thinks has no words. */
  efforts?: EffortWord[];
  /** Set when fewer efforts are allowed with thinking off. */
  effortsWhileOff?: EffortWord[];
  alwaysThinks?: boolean;
  thinkingTypes?: ThinkingType[];
  sampling?: 'all' | 'temperature-or-top-p' | 'none';
  prefill?: boolean;
  forcedTool?: boolean;
  outputSchema?: boolean;
  /** System messages after the start of a conversation. */
  systemMessages?: boolean;
}
