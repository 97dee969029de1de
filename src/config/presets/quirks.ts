export type EffortWord = 'none' | 'minimal' | 'low' | 'medium' | 'high' | 'xhigh' | 'max';

/** How a provider or model departs from the protocol that it speaks. An absent flag means that it does not. */
export interface Quirks {
  /** Top-level request fields that it rejects. */
  refusedParams?: string[];
  /** Like to like: those of `refusedParams` that it takes when the client turns reasoning off. */
  takenWithoutReasoning?: string[];
  /** What only some of its models demand. Like to like, the request goes as it came until it is refused. */
  whenTranslated?: Quirks;
  /** When set, it rejects every top-level field that is not listed. */
  acceptedParams?: string[];
  /** Chat: the only name that it takes for the output limit. */
  maxTokensField?: 'max_tokens' | 'max_completion_tokens';
  /** The highest output limit that it may be asked for. */
  maxOutput?: number;
  /** The window that it has said the prompt and the output limit must fit in together. */
  sharedWindow?: number;
  /** It knows `system` but not `developer`. */
  noDeveloperRole?: boolean;
  /** It takes system text only at the start of a conversation. */
  noLateSystem?: boolean;
  /** Messages: a system message may not add or withdraw tools. */
  noToolChanges?: boolean;
  /** It takes one system message at most. */
  oneSystemMessage?: boolean;
  /** The user speaks first, and no role twice in a row. */
  alternatingRoles?: boolean;
  /** A user message may not follow a tool result directly. */
  noUserAfterTool?: boolean;
  /** The last message may not be the assistant's. */
  noPrefill?: boolean;
  /** Chat: it rejects unknown fields in messages, empty messages, and arguments that are no JSON object. */
  strictHistory?: boolean;
  /** It rejects half of a surrogate pair. */
  noLoneSurrogates?: boolean;
  /** Chat: it caches a prompt only up to a `cache_control` mark. */
  needsCacheBreakpoints?: boolean;
  /** Chat: where it takes earlier reasoning back; `none` if it rejects the field. */
  reasoningField?: 'reasoning_content' | 'reasoning' | 'none';
  /** Chat: every turn with tool calls must come back with reasoning. */
  requiresReasoning?: boolean;
  /** Every turn with tool calls must come back with a thought signature. */
  requiresThoughtSignature?: boolean;
  /** Chat: how it is told whether and how much to reason. Default `reasoning_effort`. */
  thinkingField?:
    | 'reasoning_effort'
    | 'reasoning'
    | 'thinking'
    | 'enable_thinking'
    | 'chat_template_kwargs'
    | 'none';
  /** The words for how much to reason that it knows, least first. Default: those that the model accepts. */
  efforts?: EffortWord[];
  /** It can't be forced to call a tool. */
  noForcedTool?: boolean;
  /** It can be forced to call some tool, but not one by name. */
  noNamedTool?: boolean;
  /** It can't be forced to call a tool while it reasons. */
  noForcedToolWhileThinking?: boolean;
  /** Chat: it rejects function tools unless reasoning is off. */
  noToolsWhileThinking?: boolean;
  /** Tool-call ids that it accepts. Default: those of the protocol's owner. */
  toolIds?: 'any' | 'up-to-40' | 'up-to-64' | 'word' | 'nine-alphanumerics';
  /** Names of tools that it accepts: letters, digits, `_` and `-` up to a length, or Google's rule. Default: any. */
  toolNames?: 'up-to-64' | 'up-to-128' | 'letter-first';
  /** The JSON Schema keywords that it accepts in tools. Default: all. */
  schemaDialect?: 'openai' | 'gemini' | 'ollama';
  /** Chat: raw completions are at `/beta/completions`, at `/fim/completions`, or with a suffix at `/infill`. */
  completionRoute?: 'beta' | 'fim' | 'infill';
  /** Tool schemas may have no references, patterns, formats or other rare keywords. */
  plainSchemas?: boolean;
  /** It knows none of the vendor's own kinds of text block, such as a reference to a tool. */
  plainContentOnly?: boolean;
  /** It takes a message of text only as a string, and not as a list of parts. */
  textAsString?: boolean;
  /** It has plain function tools only: no namespaces, freeform tools or tools among the messages. */
  plainToolsOnly?: boolean;
}
