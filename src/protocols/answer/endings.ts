// Providers invent their own words for why an answer ended, so a word is judged by its parts.
import type { FinishReason } from '../events';
import { MalformedCallError, UnsoundAnswerError } from './unsound';

export type Ending = Exclude<FinishReason, 'tool_calls'> | 'failed' | 'unknown';

const BAD_CALL =
  /(malformed|invalid|unexpected|too_many).*(call|tool|function)|(call|tool_use).*(fail|error)/i;
const MAX_QUOTED_LENGTH = 60;

/** The first match wins. */
const SIGNS: [Ending, RegExp][] = [
  ['stop', /^(stop|end_turn|tool_calls?|tool_use|function_call)$/i],
  ['failed', BAD_CALL],
  [
    'failed',
    /error|fail|malformed|invalid|abort|cancel|time_?d?_?out|insufficient|overload|interrupt|exception/i,
  ],
  ['length', /length|max_?\w*tokens|token_limit|context_window|truncat|^limit$|^pause_turn$/i],
  [
    'content_filter',
    /filter|sensitive|safety|refus|recitation|block|prohibited|spii|guardrail|moderat|policy/i,
  ],
  ['stop', /^(stop|end|eo[st]|complete|finished|done|normal)/i],
];

export function meaningOfEnding(word: string): Ending {
  return SIGNS.find(([, sign]) => sign.test(word.slice(0, 200)))?.[0] ?? 'unknown';
}

export function isCutShort(reason: Ending | FinishReason | undefined): reason is 'length' | 'content_filter' {
  return reason === 'length' || reason === 'content_filter';
}

export function failedEnding(word: string): UnsoundAnswerError {
  const quoted = word.slice(0, MAX_QUOTED_LENGTH);
  if (BAD_CALL.test(quoted)) return new MalformedCallError();
  return new UnsoundAnswerError(`The answer ended with "${quoted}"`);
}
