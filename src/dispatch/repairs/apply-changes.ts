import type { IncomingHttpHeaders } from 'node:http';
import type { PreparedRequest } from '../../protocols/prepare-request';
import type { ClientRequest, Destination } from '../../protocols/protocol';
import { mergeQuirks } from '../../providers/destination';
import type { Change } from './change';
import { Draft } from './draft';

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
      const maxOutput = Math.min(change.tokens, destination.quirks.maxOutput ?? Infinity);
      destination.quirks = { ...destination.quirks, maxOutput };
    } else if (change.type === 'room') {
      destination.overrides = { ...destination.overrides, maxTokens: Math.min(change.tokens, asked) };
    } else if (change.type !== 'signatures') continue;
    names.push(change.name);
  }
  return names;
}

/** Makes the changes to the final bytes, and adds to `names` those that applied. */
export function editRequest(
  prepared: PreparedRequest,
  headers: IncomingHttpHeaders | undefined,
  changes: readonly Change[],
  names: string[],
): Draft {
  let draft = new Draft(prepared, headers);
  for (const change of changes) {
    const edited = change.type === 'edit' ? draft.edited(change) : draft;
    if (edited !== draft) names.push(change.name);
    draft = edited;
  }
  return draft;
}
