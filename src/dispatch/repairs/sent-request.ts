// What a target was sent, read back as its provider would read it. That shows what each member is for, with
// no list of any protocol's fields: one whose removal changes the conversation is part of the question.

import type { ProtocolName } from '../../config/schema/provider';
import { ClientError } from '../../protocols/client-error';
import type { Conversation } from '../../protocols/conversation';
import type { ClientSide } from '../../protocols/protocol';
import { PROTOCOLS } from '../../protocols/registry';
import type { Draft } from './draft';
import type { Site } from './sites';

/** The readers forgive the lack of most of these, where providers don't. */
const STRUCTURE = new Set([
  ...['model', 'stream', 'type', 'role', 'id', 'call_id', 'tool_call_id', 'content', 'text', 'parts', 'n'],
  ...['function', 'arguments', 'input', 'output', 'messages', 'contents', 'tools', 'tool_choice', 'options'],
  ...['prompt', 'suffix', 'dimensions', 'encoding_format', 'modalities', 'format', 'response_format'],
]);
const SCHEMA_STRUCTURE =
  /^(type|properties|items|required|description|enum|const|\w+Of|\$ref|\$defs|definitions)$/;

const BOOKKEEPING = ['wire', 'dropped', 'schemaPath', 'topK'];
const MANNER = [
  ...BOOKKEEPING,
  'settings',
  'strict',
  'detail',
  'parallelToolCalls',
  'signature',
  'isOffline',
  'id',
  'callId',
  'location',
];

/** Each check reads the whole request again. */
const MAX_CHECKS = 60;

function isSame(one: unknown, other: unknown, ignored: string[]): boolean {
  if (one === other) return true;
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return false;
  const keys = new Set([...Object.keys(one), ...Object.keys(other)]);
  return [...keys].every(
    (key) => ignored.includes(key) || isSame(Reflect.get(one, key), Reflect.get(other, key), ignored),
  );
}

/** What is asked, as against how. */
function questionOf(conversation: Conversation): Conversation {
  const messages = conversation.messages.map((message) => ({
    ...message,
    parts: message.parts.filter(({ type }) => type !== 'reasoning'),
  }));
  return { ...conversation, messages, toolChoice: conversation.toolChoice ?? 'auto' };
}

function saysNothing({ place, value }: Site): boolean {
  if (place === 'tool_choice') return value === 'auto';
  return place === 'tools' && Array.isArray(value) && value.length === 0;
}

export class SentRequest {
  readonly draft: Draft;
  /** Absent for a request that is no turn of chat. */
  readonly conversation: Conversation | undefined;
  private readonly reader: ClientSide | undefined;
  private checks = 0;

  constructor(draft: Draft, reader: ClientSide | undefined) {
    this.draft = draft;
    this.reader = reader;
    this.conversation = this.read(draft);
  }

  get outputLimit(): number | undefined {
    return this.conversation?.settings.maxTokens;
  }

  /** The sites of each place. Each tool kind, flag and item is a place of its own. */
  places(): Site[][] {
    const places = new Map<string, Site[]>();
    for (const site of this.draft.sites) {
      const key = `${site.place} ${site.word}`;
      if (!places.get(key)?.push(site)) places.set(key, [site]);
    }
    return [...places.values()];
  }

  /** Without them it is the same question, though it may be asked with other settings. */
  canDoWithout(sites: Site[]): boolean {
    const [site] = sites;
    if (site?.kind === 'keyword') return !SCHEMA_STRUCTURE.test(site.word);
    if (sites.every(saysNothing)) return true;
    if (!this.conversation) return site !== undefined && site.path.length <= 1 && !STRUCTURE.has(site.word);
    return this.asksTheSame(this.readWithout(sites));
  }

  /** A member that one request could do without may be part of the question in the next. */
  isKeptBy(edited: Draft): boolean {
    return !this.conversation || this.asksTheSame(this.read(edited));
  }

  /** They mean nothing in the core of the protocol. */
  areExtensions(sites: Site[]): boolean {
    const without = sites[0]?.kind === 'keyword' ? undefined : this.readWithout(sites);
    return without !== undefined && isSame(this.withOfferedSearch(without), this.conversation, BOOKKEEPING);
  }

  private readWithout(sites: Site[]): Conversation | undefined {
    const [site] = sites;
    if (site?.kind === 'flag') return this.conversation;
    if (!site || STRUCTURE.has(site.word) || ++this.checks > MAX_CHECKS) return undefined;
    return this.read(this.draft.withSites(sites));
  }

  private asksTheSame(other: Conversation | undefined): boolean {
    const { conversation } = this;
    if (!other || !conversation) return false;
    return isSame(questionOf(this.withOfferedSearch(other)), questionOf(conversation), MANNER);
  }

  /** A search that is only on offer, beside the functions, may go with its tool. */
  private withOfferedSearch(other: Conversation): Conversation {
    const search = this.conversation?.search;
    return search?.isDemanded === false && !other.search ? { ...other, search } : other;
  }

  private read(draft: Draft): Conversation | undefined {
    try {
      return this.reader?.readRequest(draft.document.value);
    } catch (error) {
      if (error instanceof ClientError) return undefined;
      throw error;
    }
  }
}

export function readDraft(draft: Draft, protocol: ProtocolName): SentRequest {
  return new SentRequest(draft, draft.prepared.route ? undefined : PROTOCOLS[protocol].client);
}

/** A value as the request log may show it. Other text could be the user's own. */
export function showValue({ word, value, kind }: Site): string | undefined {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const isChoice =
    kind !== 'field' || /effort|^(type|think|verbosity|service_tier|summary|detail)$/i.test(word);
  return isChoice && typeof value === 'string' && /^[\w.-]{1,64}$/.test(value) ? value : undefined;
}

/** Its place is shared with members that must stay, or holds a real setting in other requests. */
export function mustMatchByValue({ kind, word, value }: Site): boolean {
  const isEmpty =
    value === null || value === '' || (typeof value === 'object' && Object.keys(value).length === 0);
  return isEmpty || STRUCTURE.has(word) || (kind !== 'field' && kind !== 'keyword');
}
