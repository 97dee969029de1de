// One attachment that a target can't take would end the conversation, since every later turn holds it too.
import { digest } from '../../base/digest';
import { stringifyExact } from '../../base/json/exact';
import { asObject, asString } from '../../base/json/value';
import type { ContentPart, Conversation, Part } from '../conversation';
import { rewrite, rewriteParts, textPart } from '../parts';

export interface Attachment {
  /** `other` is content that only the client's protocol has, such as audio or a file given by its id. */
  type: 'image' | 'document' | 'other';
  /** The same in every turn, and it tells nothing of the content. */
  digest: string;
}

/** How the readers list, under `untranslatable`, the content that they can't read. */
const UNREAD_CONTENT = /^content of type |^a file /;
const EDGE_LENGTH = 256;

function outlineOf(text: string): string {
  const middle = Math.floor(text.length / 2);
  const samples = [0, middle, Math.max(text.length - EDGE_LENGTH, 0)].map((at) =>
    text.slice(at, at + EDGE_LENGTH),
  );
  return `${text.length} ${samples}`;
}

function isUnread(part: ContentPart, { untranslatable }: Conversation): boolean {
  const { type, file_id, file, source } = part.wire ?? {};
  const hasFileId = Boolean(file_id ?? asObject(file ?? source)?.file_id);
  return hasFileId || untranslatable.includes(`content of type ${asString(type)}`);
}

function attachmentOf(part: Part, conversation: Conversation): Attachment | undefined {
  if (part.type === 'image' || part.type === 'document') {
    const { source } = part;
    return { type: part.type, digest: digest(outlineOf('url' in source ? source.url : source.base64), 12) };
  }
  if (part.type !== 'native' || !isUnread(part, conversation)) return undefined;
  return {
    type: 'other',
    digest: digest(outlineOf(stringifyExact({ ...part.wire, cache_control: undefined })), 12),
  };
}

export function attachmentsOf(conversation: Conversation): Attachment[] {
  return conversation.messages
    .flatMap((message) => message.parts)
    .flatMap((part): Part[] => (part.type === 'tool-result' ? part.content : [part]))
    .flatMap((part) => attachmentOf(part, conversation) ?? []);
}

function describe(part: Part): string {
  if (part.type === 'image') return 'An image';
  if (part.type !== 'document') return `An attachment of type ${asString(part.wire?.type)?.slice(0, 40)}`;
  return part.name ? `The document ${part.name.slice(0, 100)}` : 'A document';
}

/** Puts a note in place of each attachment with one of these digests. */
export function withNotes(conversation: Conversation, digests: ReadonlySet<string>): Conversation {
  const noted = <Kept extends Part>(part: Kept): Kept | ContentPart => {
    const isLeftOut = digests.has(attachmentOf(part, conversation)?.digest ?? '');
    return isLeftOut
      ? textPart(`(${describe(part)} was left out here, because this model can't take it.)`)
      : part;
  };
  const fitPart = (part: Part): Part => {
    if (part.type !== 'tool-result') return noted(part);
    const content = rewrite(part.content, noted);
    return content === part.content ? part : { ...part, content, wire: undefined };
  };
  const messages = rewrite(conversation.messages, (message) => rewriteParts(message, fitPart));
  const fitted = { ...conversation, messages };
  if (attachmentsOf(fitted).some(({ type }) => type === 'other')) return fitted;
  return {
    ...fitted,
    untranslatable: conversation.untranslatable.filter((name) => !UNREAD_CONTENT.test(name)),
  };
}
