import type { JsonObject } from '../../base/json/value';
import type { Answer, AnswerPart } from '../events';
import { inputAsObject } from '../parts';
import type { AnswerStamp, ClientRequest } from '../protocol';
import { writeEnding, writeUsage } from './ending';
import { sealForClient, writeThinkingBlock } from './seals';
import { emptyMessage } from './stream-frames';
import { textBlock } from './write-messages';

function writePart(part: AnswerPart): JsonObject[] {
  if (part.type === 'tool-call') {
    return [{ type: 'tool_use', id: part.id, name: part.name, input: inputAsObject(part) }];
  }
  if (part.type !== 'reasoning') return [textBlock(part.text)];
  const seal = sealForClient(part.seal);
  return seal || part.text !== '' ? [writeThinkingBlock(part.text, seal)] : [];
}

export function writeAnswer(
  { model, parts, finish }: Answer,
  _request: ClientRequest,
  stamp: AnswerStamp,
): JsonObject {
  return {
    ...emptyMessage(stamp.id, model),
    content: parts.flatMap(writePart),
    ...writeEnding(finish),
    usage: writeUsage(finish.usage),
  };
}
