import type { Protocol } from '../clients/types.ts';

/** A protocol's owner, or a provider that speaks OpenAI chat with rules of its own. */
export const FLAVOURS = {
  'openai-chat': { protocol: 'openai-chat', model: 'gpt-4o' },
  'openai-responses': { protocol: 'openai-responses', model: 'gpt-5.5' },
  anthropic: { protocol: 'anthropic', model: 'claude-sonnet-4-5' },
  ollama: { protocol: 'ollama', model: 'qwen3:8b' },
  'gemini-native': { protocol: 'gemini', model: 'gemini-3-pro-preview' },
  gemini: { protocol: 'openai-chat', model: 'gemini-3-pro-preview' },
  mistral: { protocol: 'openai-chat', model: 'mistral-medium-latest' },
  deepseek: { protocol: 'openai-chat', model: 'deepseek-v4-flash' },
  groq: { protocol: 'openai-chat', model: 'openai/gpt-oss-120b' },
  cerebras: { protocol: 'openai-chat', model: 'gpt-oss-120b' },
} as const satisfies Record<string, { protocol: Protocol; model: string }>;

export type Flavour = keyof typeof FLAVOURS;

export const FLAVOUR_NAMES = Object.keys(FLAVOURS) as Flavour[];

/** The flavour `gemini` is Google's route for OpenAI chat. */
export function ownerOf(protocol: Protocol): Flavour {
  return protocol === 'gemini' ? 'gemini-native' : protocol;
}

// biome-ignore lint/suspicious/noExplicitAny: JSON from the wire, which tests read without ceremony
export type Wire = any;

export interface ScriptedCall {
  /** The name as the provider knows it: see `toolsOf`. */
  name: string;
  /** An object, or the text of a freeform call. */
  arguments?: unknown;
  /** Responses only. */
  namespace?: string;
  /** By default an id in the provider's own style. */
  id?: string;
}

export interface ScriptedAnswer {
  /** Signed or encrypted by the providers that do so. */
  reasoning?: string;
  text?: string;
  calls?: ScriptedCall[];
  usage?: { input: number; output: number };
  /** The connection is reset before the answer's ending. */
  cut?: boolean;
  /** The answer's ending never comes, and the connection stays open. */
  stalls?: boolean;
}

export interface ScriptedFailure {
  /** An HTTP status, answered in the provider's error shape, or a reset before any byte. */
  fail: number | 'reset';
  message?: string;
  headers?: Record<string, string>;
}

export type Reply = ScriptedAnswer | ScriptedFailure;

/** A scripted answer with every blank filled. */
export interface Turn {
  flavour: Flavour;
  account: string;
  /** Letters and digits. */
  id: string;
  request: Wire;
  reasoning: string;
  text: string;
  calls: (ScriptedCall & { id: string })[];
  usage: { input: number; output: number };
}

export interface AnswerFormat {
  contentType: string;
  whole(turn: Turn): unknown;
  /** The stream's frames, and apart from them those that end it. */
  stream(turn: Turn): { frames: string[]; ending: string[] };
}
