import type { JsonObject } from '../../base/json/value';
import { isCompleteObject } from '../answer/complete-object';
import type { ClientError } from '../client-error';
import type { Part } from '../conversation';
import type { Answer, AnsweredCall, AnswerPart, Finish, OrderedEvent } from '../events';
import { sseFrame } from '../framing';
import { textPart } from '../parts';
import type { AnswerStamp, ClientRequest, StreamWriter } from '../protocol';
import { FINISH_WORDS, writeUsage } from './ending';
import { writeError } from './errors';
import { field, objectField } from './fields';
import { writeGrounding } from './search';
import { SignaturePlacer } from './signatures';
import { writeCall, writeModelParts } from './write-contents';

/** Calls come whole here, so a client would run one that the output limit cut short. */
function isWhole(call: AnsweredCall): boolean {
  return isCompleteObject(call.input);
}

/** Some providers want their reasoning back, so it is shown unless the client says no. */
function showsThoughts({ document }: ClientRequest): boolean {
  const config = objectField(objectField(document.value, 'generationConfig'), 'thinkingConfig');
  return field(config, 'includeThoughts') !== false;
}

function writeChunk(parts: JsonObject[], model: string, { id }: AnswerStamp, finish?: Finish): JsonObject {
  // Google's SDK leaves an answer out of a chat's history if any chunk of it has no part.
  const content = { role: 'model', parts: parts.length > 0 ? parts : [{ text: '' }] };
  const groundingMetadata = finish?.found && writeGrounding(finish.found);
  return {
    candidates: [
      { content, finishReason: finish && FINISH_WORDS[finish.reason], index: 0, groundingMetadata },
    ],
    usageMetadata: finish?.usage && writeUsage(finish.usage),
    modelVersion: model,
    responseId: id,
  };
}

export function writeAnswer(
  { model, parts, finish }: Answer,
  request: ClientRequest,
  stamp: AnswerStamp,
): JsonObject {
  const show = (part: AnswerPart): Part[] => {
    if (part.type === 'refusal') return [textPart(part.text)];
    if (part.type === 'reasoning' && !showsThoughts(request)) return [{ ...part, text: '' }];
    return part.type === 'tool-call' && !isWhole(part) ? [] : [part];
  };
  return writeChunk(writeModelParts(parts.flatMap(show)), model, stamp, finish);
}

export class GeminiStreamWriter implements StreamWriter {
  private readonly stamp: AnswerStamp;
  private readonly showsThoughts: boolean;
  private readonly placer = new SignaturePlacer();
  private model = '';

  constructor(request: ClientRequest, stamp: AnswerStamp) {
    this.stamp = stamp;
    this.showsThoughts = showsThoughts(request);
  }

  begin(model: string): string {
    this.model = model;
    return '';
  }

  write(event: OrderedEvent): string {
    if (event.type === 'finish')
      return sseFrame(writeChunk(this.placer.flush(), this.model, this.stamp, event));
    const parts = this.partsFor(event);
    return parts.length > 0 ? sseFrame(writeChunk(parts, this.model, this.stamp)) : '';
  }

  relay(text: string): string {
    return text;
  }

  /** A comment would make Gemini CLI lose the answer. */
  keepAlive(): string {
    return sseFrame({});
  }

  /** With no finish reason before it, a client that overlooks the error still asks again. */
  fail(error: ClientError): string {
    return sseFrame(writeError(error));
  }

  private partsFor(event: Exclude<OrderedEvent, Finish>): JsonObject[] {
    switch (event.type) {
      case 'text':
      case 'refusal':
        return this.placer.place({ text: event.text });
      case 'reasoning':
        return this.showsThoughts ? [{ text: event.text, thought: true }] : [];
      case 'reasoning-end':
        return this.placer.hold(event.signature);
      case 'tool-end':
        return isWhole(event.call) ? this.placer.place(writeCall(event.call), event.call.signature) : [];
      case 'tool-call':
      case 'tool-input':
        return [];
    }
  }
}
