// Turns a client's request into the bytes for one target.

import { encodeJson } from '../base/json/long-text';
import { type ArrayItem, type JsonEdit, splicePieces } from '../base/json/splice';
import type { JsonObject } from '../base/json/value';
import type { Quirks } from '../config/presets/quirks';
import { InexpressibleError } from './client-error';
import type { Conversation, Tool } from './conversation';
import { fitConversation } from './fit';
import { withNotes } from './fit/attachments';
import type { SignatureContext } from './fit/reasoning';
import { type Renames, renameTools } from './fit/renames';
import { fitSearch } from './fit/search';
import { stripClientForms } from './fit/strip';
import { fitToolChoice, refusesToolChoice } from './fit/tool-choice';
import { makeToolsPlain, needsPlainTools } from './fit/tools';
import { withoutLoneSurrogates } from './fit/well-formed';
import { lostInFitting, lostInRebuilding } from './losses';
import type { ClientRequest, Destination, ProviderRoute } from './protocol';
import { PROTOCOLS } from './registry';

export interface PreparedRequest {
  /** Absent for the protocol's chat route. */
  route?: ProviderRoute;
  /** A list is the body in pieces, which spares a long one a copy. */
  body: Buffer | Buffer[];
  /** The body's top-level fields. */
  fields: string[];
  /** The client's own bytes went, so the provider's own can come back unless an alias must be undone. */
  isForwarded: boolean;
  aliases: ReadonlyMap<string, Tool>;
  /** Names of what the target was not sent. */
  dropped: string[];
}

export function wholeBody({ body }: PreparedRequest): Buffer {
  return Array.isArray(body) ? Buffer.concat(body) : body;
}

function refusedAmong(fields: string[], { refusedParams, acceptedParams }: Quirks): string[] {
  if (!refusedParams?.length && !acceptedParams) return [];
  return fields.filter(
    (field) => refusedParams?.includes(field) || acceptedParams?.includes(field) === false,
  );
}

function presentFields(body: JsonObject): string[] {
  return Object.keys(body).filter((field) => body[field] !== undefined);
}

function historyEdits(request: ClientRequest, fitted: Conversation, destination: Destination): JsonEdit[] {
  const { messages } = request.conversation;
  if (fitted.messages === messages) return [];
  const { historyKey, forwardMessage } = PROTOCOLS[destination.protocol].provider;
  const path = [historyKey];
  if (!Array.isArray(request.document.value[historyKey])) {
    return [{ path, value: fitted.messages.flatMap((message) => forwardMessage(message, destination)) }];
  }
  const positions = new Map(messages.map((message, index) => [message, index]));
  const items = fitted.messages.flatMap((message): ArrayItem[] => {
    const keep = positions.get(message);
    return keep === undefined ? forwardMessage(message, destination).map((value) => ({ value })) : [{ keep }];
  });
  return [{ path, items }];
}

function fittingEdits(request: ClientRequest, fitted: Conversation, destination: Destination): JsonEdit[] {
  const changedTools = fitted.tools.filter((tool, index) => tool !== request.conversation.tools[index]);
  return [
    ...historyEdits(request, fitted, destination),
    ...changedTools.flatMap(({ schemaPath, schema }) =>
      schemaPath ? { path: schemaPath, value: schema } : [],
    ),
  ];
}

function fieldsAfter(body: JsonObject, edits: JsonEdit[]): string[] {
  const fields = Object.keys(body);
  for (const edit of edits) {
    if (edit.path.length !== 1 || !('value' in edit)) continue;
    const field = String(edit.path[0]);
    const place = fields.indexOf(field);
    if (place === -1 && edit.value !== undefined) fields.push(field);
    if (place !== -1 && edit.value === undefined) fields.splice(place, 1);
  }
  return fields;
}

function withoutRefused({ conversation }: ClientRequest, { leftOut }: Destination): Conversation {
  return leftOut ? withNotes(conversation, leftOut) : conversation;
}

function forward(
  request: ClientRequest,
  destination: Destination,
  signatures: SignatureContext,
  renames: Renames,
): PreparedRequest {
  const { conversation, document } = request;
  const fitted = fitConversation(withoutRefused(request, destination), destination, signatures, true);
  const isFitted = fitted !== conversation;
  const { hasModelField, forwardSettings } = PROTOCOLS[destination.protocol].provider;
  const model = hasModelField ? destination.model : undefined;
  let edits: JsonEdit[] = document.value.model === model ? [] : [{ path: ['model'], value: model }];
  if (isFitted || renames.edits.length > 0)
    edits = edits.concat(renames.edits, fittingEdits(request, fitted, destination));
  edits.push(...forwardSettings(request, fitted, destination));
  const fields = fieldsAfter(document.value, edits);
  const taken =
    conversation.settings.thinking?.level === 'off' ? destination.quirks.takenWithoutReasoning : undefined;
  const refused = refusedAmong(
    taken ? fields.filter((field) => !taken.includes(field)) : fields,
    destination.quirks,
  );
  for (const field of refused) edits.push({ path: [field], value: undefined });
  return {
    body: splicePieces(document, edits),
    fields: refused.length === 0 ? fields : fields.filter((field) => !refused.includes(field)),
    isForwarded: true,
    aliases: renames.aliases,
    dropped: isFitted ? [...refused, ...lostInFitting(conversation, fitted)] : refused,
  };
}

/** Like to like, the top-level fields that the conversation has no place for need not be lost. */
function ownFields(
  { protocol, conversation, document }: ClientRequest,
  destination: Destination,
): JsonObject {
  if (protocol !== destination.protocol) return {};
  return Object.fromEntries(
    Object.entries(document.value).filter(([field]) => conversation.dropped.includes(field)),
  );
}

function rebuild(
  request: ClientRequest,
  destination: Destination,
  signatures: SignatureContext,
): PreparedRequest {
  const source = fitSearch(withoutRefused(request, destination), destination);
  const { untranslatable } = source;
  if (untranslatable.length > 0) throw new InexpressibleError([...new Set(untranslatable)].join(', '));
  const { conversation, aliases } = makeToolsPlain(stripClientForms(source), destination.quirks);
  const unforced: string[] = [];
  const fitted = fitConversation(
    fitToolChoice(conversation, destination, unforced),
    destination,
    signatures,
    false,
  );
  if (fitted.messages.length === 0) throw new InexpressibleError('a conversation with no messages');
  const kept = ownFields(request, destination);
  const dropped = [
    ...conversation.dropped.filter((name) => !Object.hasOwn(kept, name)),
    ...lostInRebuilding(request),
    ...unforced,
    ...lostInFitting(conversation, fitted),
  ];
  const body = {
    ...PROTOCOLS[destination.protocol].provider.writeRequest(fitted, destination, dropped),
    ...kept,
  };
  for (const field of refusedAmong(presentFields(body), destination.quirks)) {
    body[field] = undefined;
    dropped.push(field);
  }
  return {
    body: encodeJson(body),
    fields: presentFields(body),
    isForwarded: false,
    aliases,
    dropped: [...new Set(dropped)],
  };
}

function forTranslation(destination: Destination): Destination {
  const { quirks } = destination;
  return quirks.whenTranslated
    ? { ...destination, quirks: { ...quirks, ...quirks.whenTranslated } }
    : destination;
}

/** Throws `InexpressibleError` when the target could only be asked a different question. */
export function prepareRequest(
  request: ClientRequest,
  destination: Destination,
  signatures: SignatureContext,
): PreparedRequest {
  const { quirks } = destination;
  const isLike = request.protocol === destination.protocol;
  const canForward =
    isLike &&
    !needsPlainTools(request.conversation, quirks) &&
    !refusesToolChoice(request.conversation, destination);
  const renames = canForward ? renameTools(request, quirks) : undefined;
  const prepared = renames
    ? forward(request, destination, signatures, renames)
    : rebuild(request, forTranslation(destination), signatures);
  return quirks.noLoneSurrogates
    ? { ...prepared, body: withoutLoneSurrogates(wholeBody(prepared)) }
    : prepared;
}
