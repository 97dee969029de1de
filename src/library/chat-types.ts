// The public types of a chat model. They import nothing, so they cost a caller no other package's types.

/** As OpenAI's chat API takes it. The types of OpenAI's SDK fit. */
export interface ChatMessage {
  role: 'system' | 'developer' | 'user' | 'assistant' | 'tool' | (string & {});
  content?: string | readonly object[] | null;
  name?: string;
  tool_calls?: readonly object[];
  tool_call_id?: string;
  reasoning_content?: string;
}

/** A string stands for one user message. */
export type ChatInput = string | readonly ChatMessage[];

export interface CallOptions {
  /** Aborting closes the provider's connection, and the call throws the signal's reason. */
  signal?: AbortSignal;
  temperature?: number;
  topP?: number;
  maxTokens?: number;
  stop?: string | readonly string[];
  /** Asks the model to think, in whichever way its provider takes that. */
  reasoningEffort?: 'none' | 'minimal' | 'low' | 'medium' | 'high';
  /** For rules. */
  priority?: 'low' | 'medium' | 'high';
  /** For rules and custom strategies. It is not sent to the provider. */
  metadata?: Record<string, unknown>;
  /** Names the conversation for `sticky`. Default: its opening messages do. */
  session?: string;
}

export interface BatchOptions extends CallOptions {
  /** The most requests in flight at once. Default 4. */
  concurrency?: number;
}

export interface ToolCall {
  id: string;
  name: string;
  /** JSON text, as the model wrote it. */
  arguments: string;
  /** The arguments, parsed. Absent when the token limit cut them short. */
  input?: Record<string, unknown>;
}

export interface TokenUsage {
  /** Includes the cached ones. */
  inputTokens: number;
  outputTokens: number;
  cachedTokens?: number;
  reasoningTokens?: number;
  /** Absent when the target's price is unknown. */
  costUsd?: number;
}

export type FinishReason = 'stop' | 'tool_calls' | 'length' | 'content_filter';

export interface ChatResult {
  text: string;
  reasoning: string;
  toolCalls: ToolCall[];
  finishReason: FinishReason;
  /** Absent when the provider reported none. */
  usage?: TokenUsage;
  /** The `provider/model` that answered. */
  target: string;
  /** The answer as the history's next message. */
  message: ChatMessage;
}

/** A tool call comes once it is complete. `finish` comes last, with what `invoke` would have returned. */
export type StreamEvent =
  | { type: 'text'; text: string }
  | { type: 'reasoning'; text: string }
  | { type: 'tool-call'; toolCall: ToolCall }
  | { type: 'usage'; usage: TokenUsage }
  | { type: 'finish'; result: ChatResult };

export interface FunctionDefinition {
  name: string;
  description?: string;
  /** A JSON Schema. */
  parameters?: object;
  strict?: boolean | null;
}

/** OpenAI's shape, or only what it holds under `function`. */
export type ToolDefinition = FunctionDefinition | { type: string; function: FunctionDefinition };

export interface ToolOptions {
  toolChoice?: 'auto' | 'none' | 'required' | { name: string };
}

/** A schema of Zod 4, or of any library with Standard Schema and its JSON Schema extension. */
export interface StandardSchema<Output> {
  readonly '~standard': { readonly types?: { readonly output: Output } };
}

export interface OutputOptions {
  name?: string;
  /** OpenAI's strict mode, which takes only some schemas. */
  strict?: boolean;
}

export interface Invocable<Result> {
  invoke(input: ChatInput, options?: CallOptions | AbortSignal): Promise<Result>;
  /** Results in the order of the inputs. If any fail the rest still run, and a `BatchError` holds them. */
  batch(inputs: readonly ChatInput[], options?: BatchOptions | AbortSignal): Promise<Result[]>;
}

export interface ChatModel extends Invocable<ChatResult> {
  /** Starts when first read. Leaving the loop early cancels the request. */
  stream(input: ChatInput, options?: CallOptions | AbortSignal): AsyncGenerator<StreamEvent, void>;
  /** A new model that offers these tools. This one is unchanged. */
  bindTools(tools: readonly ToolDefinition[], options?: ToolOptions): ChatModel;
  /** A new model whose answers are parsed, and checked against the schema. */
  withStructuredOutput<Output>(schema: StandardSchema<Output>, options?: OutputOptions): Invocable<Output>;
  withStructuredOutput<Output = unknown>(jsonSchema: object, options?: OutputOptions): Invocable<Output>;
}
