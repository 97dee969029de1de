// Which attachments give way to a note, once no target has taken the request with them.
import { FILE_WORD, IMAGE_WORD } from '../../health/wordings';
import { InexpressibleError } from '../../protocols/client-error';
import type { Conversation } from '../../protocols/conversation';
import { type Attachment, attachmentsOf } from '../../protocols/fit/attachments';
import type { Target } from '../../providers/target';
import type { Change } from './change';

const PLURALS: Record<Attachment['type'], string> = {
  image: 'images',
  document: 'documents',
  other: 'attachments',
};

export function describeNotes(attachments: Attachment[]): string {
  return `notes in place of ${[...new Set(attachments.map(({ type }) => PLURALS[type]))].join(' and ')}`;
}

/**
 * Those that the target is known not to take. Unless `mayLeaveOut`, it throws `InexpressibleError` for any, so
 * that a target that takes them is asked first.
 */
export function refusedAttachments(
  conversation: Conversation,
  { facts }: Target,
  changes: readonly Change[],
  mayLeaveOut: boolean,
): Attachment[] | undefined {
  const isBlind = facts.capabilities.vision === false;
  if (!isBlind && !changes.some(({ type }) => type === 'notes')) return undefined;
  const digests = new Set(changes.flatMap((change) => (change.type === 'notes' ? change.attachments : [])));
  const refused = attachmentsOf(conversation).filter(
    ({ type, digest }) => digests.has(digest) || (isBlind && type === 'image'),
  );
  if (refused[0] && !mayLeaveOut) throw new InexpressibleError(PLURALS[refused[0].type]);
  return refused.length > 0 ? refused : undefined;
}

export function blamesAttachment(refusal: string, attachments: Attachment[]): boolean {
  return attachments.some(
    ({ type }) => IMAGE_WORD.test(refusal) || (type !== 'image' && FILE_WORD.test(refusal)),
  );
}

/** One kind at a time, the likeliest first, and then all. Each is remembered for those very attachments alone. */
export function notesFor(attachments: Attachment[], refusal: string, isLastCall: boolean): Change[] {
  const types: Attachment['type'][] = IMAGE_WORD.test(refusal)
    ? ['image', 'other', 'document']
    : ['other', 'document', 'image'];
  const kinds = isLastCall
    ? []
    : types.map((type) => attachments.filter((attachment) => attachment.type === type));
  return [...kinds, attachments]
    .filter((some) => some.length > 0)
    .map((some) => ({
      type: 'notes',
      attachments: some.map(({ digest }) => digest),
      name: describeNotes(some),
    }));
}
