import type { JsonObject } from '../../base/json/value';
import type { Answer, AnswerPart } from '../events';
import { inputAsObject } from '../parts';
import type { AnswerStamp, ClientRequest } from '../protocol';
import { writeEnding, writeUsage } from './ending';
import { writeSearchBlocks } from './search';
import { signatureForClient, writeThinkingBlock } from './signatures';
import { emptyMessage } from './stream-frames';
import { textBlock } from './write-messages';

function writePart(part: AnswerPart): JsonObject[] {
  if (part.type === 'tool-call') {
    // An input here is always a whole object, so a call that was cut off would look ready to run.
    return part.isCut ? [] : [{ type: 'tool_use', id: part.id, name: part.name, input: inputAsObject(part) }];
  }
  if (part.type !== 'reasoning') return [textBlock(part.text)];
  const signature = signatureForClient(part.signature);
  return signature || part.text !== '' ? [writeThinkingBlock(part.text, signature)] : [];
}

export function writeAnswer(
  { model, parts, finish }: Answer,
  _request: ClientRequest,
  stamp: AnswerStamp,
): JsonObject {
  return {
    ...emptyMessage(stamp.id, model),
    content: [
      ...(finish.found ? writeSearchBlocks(finish.found, stamp.id) : []),
      ...parts.flatMap(writePart),
    ],
    ...writeEnding(finish),
    usage: writeUsage(finish.usage),
  };
}
