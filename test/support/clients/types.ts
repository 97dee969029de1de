export const PROTOCOLS = ['openai-chat', 'openai-responses', 'anthropic', 'ollama', 'gemini'] as const;
export type Protocol = (typeof PROTOCOLS)[number];

export type Finish = 'stop' | 'tool_calls' | 'length' | 'content_filter';

/** Request fields in the protocol's own words. */
export type NativeBody = Record<string, unknown>;

export interface AskOptions {
  /** The origin, without `/v1`. */
  url: string;
  key?: string;
  model: string;
  stream?: boolean;
  /** Laid over a one-line user question. `model` and `stream` above win over the ones in here. */
  body?: NativeBody;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

export interface ToolCall {
  /** Ollama and Gemini may send none. */
  id: string | undefined;
  name: string;
  /** Parsed JSON, or the raw input of a freeform call. JSON that was cut short stays a string too. */
  arguments: unknown;
  namespace?: string;
}

export interface Answer<Native = unknown> {
  /** All text parts joined, refusals included. */
  text: string;
  reasoning: string;
  tool_calls: ToolCall[];
  /** `tool_calls` whenever a normal stop carries calls. The word on the wire is in `native`. */
  finish: Finish;
  /** Includes cache reads and writes. Counts are null when they were not sent. */
  input_tokens: number | null;
  output_tokens: number | null;
  cached_tokens: number | null;
  native: Native;
}

export interface ToolDefinition {
  name: string;
  description?: string;
  parameters?: Record<string, unknown>;
}

/** How a client of one protocol writes its history. */
export interface DialogueFormat<Native> {
  historyField: 'messages' | 'input' | 'contents';
  /** By default a message with a role and content. */
  userTurn?(text: string): unknown;
  /** Fields that such a client sends on every request. */
  defaults?: NativeBody;
  tool(definition: Required<ToolDefinition>): unknown;
  assistantTurn(answer: Answer<Native>, keepReasoning: boolean): unknown[];
  toolResults(results: { call: ToolCall; output: string }[]): unknown[];
}
