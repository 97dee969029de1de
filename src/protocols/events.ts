// The one vocabulary that every protocol's answer is read into and written from.
import type { Json } from '../base/json/value';
import type { ReasoningPart, Signature, TextPart, ToolCallPart, ToolName } from './conversation';

export type FinishReason = 'stop' | 'tool_calls' | 'length' | 'content_filter';

export interface Usage {
  /** Includes cache reads and writes. */
  inputTokens: number;
  outputTokens: number;
  cachedTokens?: number;
  cacheWriteTokens?: number;
  /** Those of the writes that are kept for an hour, which cost more. */
  longCacheWriteTokens?: number;
  reasoningTokens?: number;
  /** The provider's own total. Some count reasoning here and not in `outputTokens`. */
  totalTokens?: number;
  /** What the provider says it charged. */
  costUsd?: number;
}

/** One turn of the assistant's, as far as every client sends it back. */
export interface Said {
  text: string;
  hasCalls: boolean;
}

export interface Source {
  url: string;
  title?: string;
}

/** What the provider's own web search looked for and found. */
export interface Found {
  queries: string[];
  sources: Source[];
}

export interface Finish {
  type: 'finish';
  reason: FinishReason;
  usage?: Usage;
  stopSequence?: string;
  /** The id under which the provider has stored this answer for a later request to continue. */
  storedAs?: string;
  /** An ending that tells of a failure, or is unknown. Only a client of the same protocol may be given it. */
  failedAs?: string;
  /** For a writer: all that the answer's searches found. */
  found?: Found;
  /** What the provider called its message, and wants to be told when this text comes back. */
  phase?: Said & { name: string };
}

export interface ToolCallStart extends ToolName {
  type: 'tool-call';
  /** Counts the answer's calls from 0. */
  index: number;
  id: string;
  freeform?: boolean;
  signature?: Signature;
}

export type AnswerEvent =
  | { type: 'text' | 'refusal' | 'reasoning'; text: string }
  /** Closes a block of reasoning, which may have had no text. */
  | { type: 'reasoning-end'; signature?: Signature }
  | ToolCallStart
  | { type: 'tool-input'; index: number; text: string }
  | Finish;

/**
 * What a reader reports. Text is never empty, and the inputs of parallel calls may interleave.
 * `finish` comes only at the protocol's true end, so an answer without one was cut.
 */
export type ProviderEvent =
  | AnswerEvent
  /** The model is at work on something that shows nothing yet, such as hidden reasoning. */
  | { type: 'progress' }
  | { type: 'search'; found: Found }
  | { type: 'error'; body: Json };

/**
 * What a writer is given. Blocks never interleave: reasoning is closed by `reasoning-end` and a call by
 * `tool-end`, which repeats it whole. A function call has some input, if only `{}`, unless it was cut. `finish` is last.
 */
export type OrderedEvent = AnswerEvent | { type: 'tool-end'; index: number; call: AnsweredCall };

export type AnsweredCall = ToolCallPart & {
  input: string;
  /** The answer was stopped before the call was complete, so it must not be run. */
  isCut?: boolean;
};

export type AnswerPart = TextPart | { type: 'refusal'; text: string } | ReasoningPart | AnsweredCall;

export interface Answer {
  model: string;
  parts: AnswerPart[];
  finish: Finish;
}

export function isFirstToken({ type }: ProviderEvent): boolean {
  return type === 'text' || type === 'refusal' || type === 'reasoning' || type === 'tool-call';
}
