// The one model that every protocol's request is read into and written from.
import type { JsonObject, JsonPath } from '../base/json/value';

interface FromClient {
  /** The client's own JSON for this piece. Only a target of the same protocol may be sent it. */
  wire?: JsonObject;
}

/** Signed or encrypted reasoning, which only its issuer can read. */
export interface Signature {
  format:
    | 'anthropic-thinking'
    | 'anthropic-redacted'
    | 'responses'
    | 'responses-id'
    | 'openrouter'
    | 'copilot'
    | 'gemini';
  value: string;
  /** What else the issuer needs back, such as an item id. It is stored, so it never holds text. */
  details?: JsonObject;
  /** The issuer also wants the reasoning's text back, unchanged. */
  coversText?: boolean;
}

export type MediaSource = { url: string } | { mediaType: string; base64: string };

export interface TextPart extends FromClient {
  type: 'text';
  text: string;
  /** What its issuer called this text of the assistant's, such as `commentary`. */
  phase?: string;
}

export interface ImagePart extends FromClient {
  type: 'image';
  source: MediaSource;
  detail?: string;
}

export interface DocumentPart extends FromClient {
  type: 'document';
  source: MediaSource;
  name?: string;
}

/** Something only the client's protocol has. Its reader lists it under `dropped` or `untranslatable`. */
export interface NativePart {
  type: 'native';
  wire: JsonObject;
}

export type ContentPart = TextPart | ImagePart | DocumentPart | NativePart;

export interface ReasoningPart extends FromClient {
  type: 'reasoning';
  text: string;
  signature?: Signature;
}

export interface ToolName {
  name: string;
  namespace?: string;
}

export interface ToolCallPart extends ToolName, FromClient {
  type: 'tool-call';
  id: string;
  /** JSON text or an object, whichever the protocol has. For a freeform tool, any text. */
  input: string | JsonObject;
  freeform?: boolean;
  signature?: Signature;
}

export interface ToolResultPart extends FromClient {
  type: 'tool-result';
  callId: string;
  /** Set where a protocol names the tool in a result too. */
  toolName?: string;
  content: ContentPart[];
  isError?: boolean;
}

export type Part = ContentPart | ReasoningPart | ToolCallPart | ToolResultPart;

/** Tool results are parts of a user message. */
export interface Message extends FromClient {
  role: 'system' | 'developer' | 'user' | 'assistant';
  parts: Part[];
}

export interface Tool extends ToolName {
  description?: string;
  /** Absent for a freeform tool, and for a function without parameters. */
  schema?: JsonObject;
  /** Where the schema is in the client's request. */
  schemaPath?: JsonPath;
  strict?: boolean;
  /** The tool takes plain text, which may have to follow a grammar. */
  freeform?: { grammar?: { syntax: string; definition: string } };
}

/** The provider's own web search. */
export interface WebSearch {
  /** Its entry in `dropped` or `untranslatable`, which holds for a target that can't search. */
  lossName: string;
  /** It is forced, or the only tool on offer, so a target without it will not do. */
  isDemanded: boolean;
  isForced?: boolean;
  /** The client allows only the provider's own copy of the web. */
  isOffline?: boolean;
  allowedDomains?: string[];
  blockedDomains?: string[];
  maxUses?: number;
  location?: JsonObject;
}

export type ToolChoice = 'auto' | 'none' | 'required' | ToolName;

export type Effort = 'minimal' | 'low' | 'medium' | 'high' | 'xhigh' | 'max';

export interface Thinking {
  level: 'off' | 'enabled' | 'adaptive';
  budgetTokens?: number;
  effort?: Effort;
}

/** JSON output: any object, or one that follows `schema`. */
export interface OutputFormat {
  schema?: JsonObject;
  name?: string;
  strict?: boolean;
}

export interface Settings {
  temperature?: number;
  topP?: number;
  topK?: number;
  seed?: number;
  presencePenalty?: number;
  frequencyPenalty?: number;
  maxTokens?: number;
  stop?: string[];
  thinking?: Thinking;
}

/** Treated as immutable: what fitting leaves alone keeps its identity, and so its original bytes. */
export interface Conversation {
  /** System text that the protocol keeps outside its history. */
  system: TextPart[];
  /** Exactly one for each entry of the client's history, in order. */
  messages: Message[];
  /** The assistant's neighbouring texts are pieces of one, with nothing between them. */
  keepsStreamedPieces?: boolean;
  tools: Tool[];
  /** Those that the model may call, where the client says. Other protocols are offered only these. */
  allowedTools?: Tool[];
  toolChoice?: ToolChoice;
  search?: WebSearch;
  parallelToolCalls?: boolean;
  output?: OutputFormat;
  settings: Settings;
  /** The id of a stored answer that holds the earlier history, which only its issuer has. */
  continues?: string;
  /** The history has kinds of entry that the protocol's owner takes, and compatible servers don't. */
  hasOwnersItems?: boolean;
  /** The client wants no next turn, but a summary to replace the history. */
  compacts?: boolean;
  /** Names of what no other protocol has, and the answer can do without. */
  dropped: string[];
  /** Names of what no other protocol has, and without which it would be a different question. */
  untranslatable: string[];
}
