// OpenAI can replace a history with one item that only it can read. For other targets a summary takes its place.
import { asString, type JsonObject } from '../../base/json/value';
import type { TextPart } from '../conversation';
import { textPart } from '../parts';

const SUMMARY_MARK = 'turnout-summary:';
const INTRODUCTION = 'The earlier part of this conversation was replaced by this summary:';
const UNREADABLE =
  "(The earlier part of this conversation was compacted by another provider, and can't be read here. Look at the current state of the work, or ask, before you rely on it.)";

export const SUMMARY_REQUEST = textPart(
  [
    'Stop working and call no tool. Write a summary that will replace this conversation, so that you can carry on from it alone.',
    'Include what the user asked for and any limits they set, what has been done and learnt, the files, commands and values that matter, and what is left to do.',
    'Reply with the summary only.',
  ].join(' '),
);

/** The client keeps the summary and sends it back, so Turnout stores nothing. */
export function writeCompaction(summary: string): JsonObject {
  return { type: 'compaction', encrypted_content: SUMMARY_MARK + Buffer.from(summary).toString('base64') };
}

export function isOwnCompaction({ encrypted_content: content }: JsonObject): boolean {
  return asString(content)?.startsWith(SUMMARY_MARK) === true;
}

export function readCompaction(item: JsonObject, dropped: string[]): TextPart {
  if (!isOwnCompaction(item)) {
    dropped.push("another provider's compaction");
    return textPart(UNREADABLE);
  }
  const encoded = String(item.encrypted_content).slice(SUMMARY_MARK.length);
  return textPart(`${INTRODUCTION}\n\n${Buffer.from(encoded, 'base64').toString()}`);
}
