// What a protocol provides: one side faces clients and the other providers.
import type { IncomingHttpHeaders } from 'node:http';
import type { JsonDocument } from '../base/json/document';
import type { JsonEdit } from '../base/json/splice';
import type { JsonObject } from '../base/json/value';
import type { Quirks } from '../config/presets/quirks';
import type { ProtocolName, ProviderOptions } from '../config/schema/provider';
import type { Accepts } from './accepts';
import type { ClientError } from './client-error';
import type { Conversation, Message, Settings, Signature } from './conversation';
import type { Answer, Found, OrderedEvent, ProviderEvent } from './events';
import type { Frame, Framing } from './framing';

export interface ClientRequest {
  protocol: ProtocolName;
  document: JsonDocument;
  headers: IncomingHttpHeaders;
  conversation: Conversation;
  stream: boolean;
}

/** What makes one answer's ids and timestamps. */
export interface AnswerStamp {
  /** Letters and digits, unique to the request. */
  id: string;
  createdMs: number;
}

/** Makes the text of one client's stream. It sees only the attempt that won, through `write` or `relay`. */
export interface StreamWriter {
  /** Comes once before the first `write`, and possibly after some `keepAlive`. `found`: if known so early. */
  begin(model: string, found?: Found): string;
  write(event: OrderedEvent): string;
  /** Passes on what a reader returned for one frame of a provider with the same protocol. */
  relay(text: string): string;
  keepAlive(): string;
  /** What follows a whole answer, written or relayed. */
  end?(): string;
  /** Ends the stream at any point. A status of 500 or more must be an error that clients retry. */
  fail(error: ClientError): string;
}

export interface ClientSide {
  streamContentType: string;
  /** Set when its clients wait less than the usual time for a stream's headers. */
  headersDueMs?: number;
  wantsStream(body: JsonObject): boolean;
  /** Throws a `ClientError` only for what no provider of this protocol would take. */
  readRequest(body: JsonObject): Conversation;
  createStreamWriter(request: ClientRequest, stamp: AnswerStamp): StreamWriter;
  writeAnswer(answer: Answer, request: ClientRequest, stamp: AnswerStamp): JsonObject;
  writeError(error: ClientError): JsonObject;
}

/** The target of one attempt, as far as a protocol needs to know it. */
export interface Destination {
  protocol: ProtocolName;
  model: string;
  stream: boolean;
  quirks: Quirks;
  options: ProviderOptions;
  maxContext?: number;
  maxOutput?: number;
  accepts: Accepts;
  /** The window to load the model with, where the protocol needs one. */
  window?: number;
  /** Settings from the config, which replace the request's. */
  overrides: Settings;
  /** The target has a web search of its own, in this protocol. */
  canSearch?: boolean;
  systemPrompt?: string;
  /** The digests of the attachments that give way to a note. */
  leftOut?: ReadonlySet<string>;
  /** Like to like: the client asked for no usage, and a budget needs it. */
  addsUsageRequest?: boolean;
}

export interface StreamReader {
  /**
   * Adds the frame's events, and returns what a client of the same protocol should get for it: its own
   * text unless it needs repair. Throws on a frame that it can't read.
   */
  read(frame: Frame, events: ProviderEvent[]): string;
  /** The bytes ended without `finish`. Adds one, and returns the missing ending, if the answer was complete. */
  end(events: ProviderEvent[]): string;
}

export interface WholeReading {
  /** They end in `finish` or `error`, unless the body is no answer at all. */
  events: ProviderEvent[];
  /** Set when a client of the same protocol can't be given the original. */
  repaired?: JsonObject;
}

/** One of a provider's endpoints, and how to read what it answers. */
export interface ProviderRoute {
  framing: Framing;
  /** The endpoint's path, and any query, under a base URL's path, which has no trailing slash. */
  endpoint(basePath: string, asked: Pick<Destination, 'model' | 'stream'>): string;
  createStreamReader(mintId: () => string): StreamReader;
  readAnswer(body: JsonObject, mintId: () => string): WholeReading;
  /** The answer, once read and repaired, is in the client's form whatever the provider's protocol. */
  writesForClient?: boolean;
}

/** What a conversation must be like before the protocol's providers take it. */
export interface ConversationRules {
  /** Like to like: removes what clients send and providers reject all the same, such as blank text. */
  tidyForwarded(messages: Message[], quirks: Quirks): Message[];
  /** A result belongs to the call before it, so a later turn may use an id again. */
  pairsResultsByPlace(quirks: Quirks): boolean;
  /** One assistant turn may be several entries of the history, each with a call. */
  splitsTurns: boolean;
  /** A call's arguments are JSON text, which may be broken, and not an object. */
  hasTextArguments: boolean;
  /** System text has a place outside the history. */
  hasSystemField: boolean;
  /** What the protocol's owner demands of a tool's schema that came from another protocol. */
  schemaDialect: Quirks['schemaDialect'];
  /** The signatures that it has a place for. */
  signatureFormats: Signature['format'][];
  /** Whose reasoning it takes back without a signature. */
  takesUnsignedReasoning: 'from-any-client' | 'like-to-like' | 'never';
}

/** The chat route, with all that goes into a request to it. */
export interface ProviderSide extends ProviderRoute {
  /** The limits of the protocol's owner, which a preset may loosen. */
  ownerQuirks(model: string, accepts: Accepts): Quirks;
  /** `forwarded` holds the client's headers when it speaks this protocol too. */
  headers(
    key: string | undefined,
    options: ProviderOptions,
    forwarded?: IncomingHttpHeaders,
  ): Record<string, string>;

  rules: ConversationRules;
  /** How `writeRequest` can ask for a web search. `byOwner`: a provider with no preset is taken to have one. */
  search?: { byOwner: boolean; besideFunctions: boolean; filters: ('allowed' | 'blocked')[] };
  /** Builds a request afresh from a fitted conversation, and adds to `dropped` what it had to leave out. */
  writeRequest(conversation: Conversation, destination: Destination, dropped: string[]): JsonObject;

  /** False when the URL names the model, and the body must not. */
  hasModelField: boolean;
  /** Whether Turnout must name a window, because the provider's own is small and nobody else has chosen one. */
  needsWindow?(request: ClientRequest, destination: Destination): boolean;

  historyKey: string;
  /** Like to like: the history entries for a message that fitting changed or added. */
  forwardMessage(message: Message, destination: Destination): JsonObject[];
  /** Like to like: the edits outside the model name, the history and the tools' schemas. */
  forwardSettings(request: ClientRequest, fitted: Conversation, destination: Destination): JsonEdit[];
}

export interface Protocol {
  /** Whether a request that no route of a protocol takes shows that it comes from a client of this one. */
  recognizes(path: string, headers: IncomingHttpHeaders): boolean;
  /** A stream ends with the whole answer once more, so all of it is kept while it is read or written. */
  repeatsAnswer?: boolean;
  client: ClientSide;
  provider: ProviderSide;
}
