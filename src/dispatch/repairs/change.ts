// The changes that a repair can make to a request. They are stored, so none holds any of the request's text.
import type { Json } from '../../base/json/value';
import type { Quirks } from '../../config/presets/quirks';

/** A kind of place in a request, such as `tools[].strict`. With a `value`, only where it holds that value. */
export interface Match {
  place: string;
  /** A digest. */
  value?: string;
  /** Only in blocks of this type. */
  blockType?: string;
}

/** Edits the request as it is about to be sent, if all that `beside` lists is in it too. */
export interface Edit {
  type: 'edit';
  matches: Match[];
  beside: Match[];
  /** Absent when the matches are removed. */
  replacement?: Json;
}

type Action =
  | Edit
  | { type: 'quirks'; quirks: Quirks }
  /** Lowers any output limit of at least `from`, for a prompt of at least `leastPrompt` tokens. */
  | { type: 'limit'; tokens: number; from: number; leastPrompt?: number }
  /** Sets the output limit to what this one request has room for. */
  | { type: 'room'; tokens: number }
  | { type: 'signatures' }
  /** Puts a note in place of the attachments with these digests. */
  | { type: 'notes'; attachments: string[] };

export type Change = Action & {
  /** In a few words, for the request log. */
  name: string;
  /** It says nothing about the next request, so it is not remembered. */
  isOneOff?: boolean;
};

export function quirksChange(name: string, quirks: Quirks): Change {
  return { type: 'quirks', name, quirks };
}
