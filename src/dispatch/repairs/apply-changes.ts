import { estimateTokens } from '../../protocols/estimate-tokens';
import type { ClientRequest, Destination } from '../../protocols/protocol';
import { mergeQuirks } from '../../providers/destination';
import type { Change, Edit } from './change';
import type { Draft } from './draft';
import { readDraft, type SentRequest } from './sent-request';
import { SCHEMA_PLACE } from './sites';

/** Makes the changes that are part of fitting a request, and gives the names of those that bear on this one. */
export function changeDestination(
  destination: Destination,
  changes: readonly Change[],
  { conversation }: ClientRequest,
): string[] {
  const names: string[] = [];
  for (const change of changes) {
    const asked = destination.overrides.maxTokens ?? conversation.settings.maxTokens ?? Infinity;
    if (change.type === 'quirks') {
      destination.quirks = mergeQuirks(destination.quirks, change.quirks);
      if (change.quirks.sharedWindow) continue;
    } else if (change.type === 'limit' && asked >= change.from) {
      if (change.leastPrompt && estimateTokens(conversation) < change.leastPrompt) continue;
      const maxOutput = Math.min(change.tokens, destination.quirks.maxOutput ?? Infinity);
      destination.quirks = { ...destination.quirks, maxOutput };
    } else if (change.type === 'room') {
      destination.overrides = { ...destination.overrides, maxTokens: Math.min(change.tokens, asked) };
    } else if (change.type !== 'signatures') continue;
    names.push(change.name);
  }
  return names;
}

/** Makes the changes to the final bytes, and adds to `names` those that applied. None may change the question. */
export function editRequest(
  given: Draft,
  { protocol }: Destination,
  changes: readonly Change[],
  names: string[],
): Draft {
  let draft = given;
  let original: SentRequest | undefined;
  for (const change of changes) {
    if (change.type !== 'edit') continue;
    const edited = draft.edited(change);
    if (edited === draft) continue;
    if (mayChangeQuestion(change) && edited.prepared !== draft.prepared) {
      original ??= readDraft(draft, protocol);
      if (!original.isKeptBy(edited)) continue;
    }
    names.push(change.name);
    draft = edited;
    if (!mayChangeQuestion(change)) original = undefined;
  }
  return draft;
}

/** A replaced value and a schema's keywords are known to be safe, and reading the request again takes time. */
function mayChangeQuestion({ matches, replacement }: Edit): boolean {
  return replacement === undefined && !matches.every(({ place }) => place.startsWith(SCHEMA_PLACE));
}
