// Assistants ask for as many tokens as their own maker's models give, which other models and windows may not.

import type { Failure } from '../../health/failure';
import { figuresIn } from '../../health/token-figures';
import type { Conversation } from '../../protocols/conversation';
import { estimateTokens } from '../../protocols/estimate-tokens';
import { outputLimitOf } from '../../protocols/fit/settings';
import type { ClientRequest, Destination } from '../../protocols/protocol';
import type { Target } from '../../providers/target';
import { type Change, quirksChange } from './change';
import type { Site } from './sites';

/** With less than this, the answer would be cut off, and another target or a compaction serves better. */
const USEFUL_TOKENS = 1024;
const SMALLER_LIMITS = [8192, 4096, USEFUL_TOKENS];
const LIMIT_NAME = /max_?(\w+_?)?tokens|num_predict/i;
const LEAST_STATED_LIMIT = 256;
const BYTES_PER_TOKEN = 4;
const ESTIMATE_MARGIN = 1.1;
/** A limit that changed with every turn would change a thinking budget too, which spoils a prompt cache. */
const ROOM_STEP = 1024;

export function isOutputLimit({ word }: Site): boolean {
  return LIMIT_NAME.test(word);
}

function room(tokens: number): Change {
  return { type: 'room', tokens, name: `the output limit cut to ${tokens} tokens`, isOneOff: true };
}

function limit(tokens: number, from: number, leastPrompt?: number): Change {
  return { type: 'limit', tokens, from, leastPrompt, name: `at most ${tokens} output tokens` };
}

/** What a known window leaves for the answer, where that is less than is asked for. */
export function roomInWindow(
  { conversation, document }: ClientRequest,
  destination: Destination,
  { facts }: Target,
): Change | undefined {
  const window = destination.quirks.sharedWindow ?? facts.totalContext ?? facts.maxContext;
  const wanted = destination.overrides.maxTokens ?? conversation.settings.maxTokens;
  if (!window || !wanted) return undefined;
  const asked = Math.min(wanted, outputLimitOf(destination) ?? wanted);
  if (document.bytes.length / BYTES_PER_TOKEN + asked <= window) return undefined;
  const prompt = estimateTokens(conversation);
  if (prompt + asked <= window) return undefined;
  const tokens = Math.floor((window - prompt * ESTIMATE_MARGIN) / ROOM_STEP) * ROOM_STEP;
  // This near to the end an estimate is too rough, and the provider's own count decides.
  return tokens >= Math.max(USEFUL_TOKENS, Math.min(window / 8, asked / 2)) ? room(tokens) : undefined;
}

/** The prompt fits the window, but not with the output that was asked for. */
export function roomAfterOverflow({ overflow }: Failure, sentLimit: number | undefined): Change[] {
  if (!overflow?.window || !sentLimit || overflow.prompt + sentLimit <= overflow.window) return [];
  const { window, prompt, isExact } = overflow;
  const tokens = Math.floor(window - prompt * (isExact ? 1 : ESTIMATE_MARGIN));
  if (tokens < USEFUL_TOKENS) return [];
  return [
    room(tokens),
    quirksChange(`an output limit that fits a window of ${window}`, { sharedWindow: window }),
  ];
}

/** The account has credit left for a shorter answer. */
export function affordableLimit({ status, message = '' }: Failure, sentLimit: number | undefined): Change[] {
  const figures = figuresIn(message);
  const isAboutLimit =
    status === 402 && figures.length === 2 && (LIMIT_NAME.test(message) || figures.includes(sentLimit ?? 0));
  const tokens = Number(/afford (\d+)/.exec(message)?.[1] ?? (isAboutLimit ? Math.min(...figures) : 0));
  return tokens >= USEFUL_TOKENS && tokens < (sentLimit ?? Infinity) ? [room(tokens)] : [];
}

/** The highest figure below the limit that was sent, in an error that is about that limit. */
export function statedLimit(
  refusal: string,
  sentLimit: number | undefined,
  conversation: Conversation,
): Change[] {
  if (!sentLimit) return [];
  const figures = figuresIn(refusal);
  const isAboutLimit =
    LIMIT_NAME.test(refusal) || /(output|completion) tokens/i.test(refusal) || figures.includes(sentLimit);
  const highest = Math.max(...figures.filter((figure) => figure < sentLimit && figure >= LEAST_STATED_LIMIT));
  if (!isAboutLimit || highest < 0) return [];
  // Google's ranges leave out their end.
  const tokens = refusal.includes(`${highest} (exclusive)`) ? highest - 1 : highest;
  if (tokens % 256 === 0 || tokens % 1000 === 0) return [limit(tokens, tokens + 1)];
  // An odd figure may be the room that this prompt left, and a shorter one leaves more.
  const leastPrompt = Math.floor(estimateTokens(conversation) / ROOM_STEP) * ROOM_STEP;
  return [limit(tokens, tokens + 1, leastPrompt)];
}

/** The last call skips the first step, to be surer of an answer. */
export function smallerLimit(sentLimit: number | undefined, isLastCall: boolean): Change[] {
  const tokens = SMALLER_LIMITS.slice(isLastCall ? 1 : 0).find((step) => step < (sentLimit ?? 0));
  return tokens && sentLimit ? [limit(tokens, sentLimit)] : [];
}
