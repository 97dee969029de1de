import type { JsonObject } from '../../base/json/value';
import { isCutShort } from '../answer/endings';
import type { ToolCallPart } from '../conversation';
import type { Answer, AnswerPart, Finish, FinishReason, Found } from '../events';
import type { AnswerStamp, ClientRequest } from '../protocol';
import { type CallType, callTypeOf, TOOL_SEARCH, writeCall } from './calls';
import { writeCompaction } from './compaction';
import { mintItemId } from './item-ids';
import { hasClientSearch } from './read-tools';
import { carriedValue, writeSummary } from './reasoning';
import { writeCitations, writeSearchCall } from './search';
import { writeUsage } from './usage';

const INCOMPLETE_REASONS: Partial<Record<FinishReason, string>> = {
  length: 'max_output_tokens',
  content_filter: 'content_filter',
};

/** Reasoning that has neither text nor a signature to carry would be an empty item. */
export function isWorthAnItem(part: AnswerPart): boolean {
  return part.type !== 'reasoning' || part.text !== '' || carriedValue(part.signature) !== undefined;
}

export function writeMessagePart(type: 'text' | 'refusal', text: string, found?: Found): JsonObject {
  return type === 'text'
    ? { type: 'output_text', text, annotations: writeCitations(found, text) }
    : { type, refusal: text };
}

/** Builds one response, item by item, for a whole answer and a streamed one alike. */
export class ResponseBuilder {
  readonly output: JsonObject[] = [];
  /** The answer's text is a summary, which the client wants as one item of its own kind. */
  readonly compacts: boolean;
  private readonly body: JsonObject;
  private readonly stamp: AnswerStamp;

  constructor(request: ClientRequest, stamp: AnswerStamp) {
    this.body = request.document.value;
    this.compacts = request.conversation.compacts === true;
    this.stamp = stamp;
  }

  callTypeOf(call: Omit<ToolCallPart, 'input'>): CallType {
    return callTypeOf(call, call.name === TOOL_SEARCH && !call.namespace && hasClientSearch(this.body));
  }

  /** The item that this part would be as the next of the output. `finish`: as far as it bears on the part. */
  nextItem(part: AnswerPart, finish?: Partial<Finish>): JsonObject {
    return this.withNextId(this.writeItem(part, finish));
  }

  addSearch(found: Found): JsonObject {
    const item = this.withNextId(writeSearchCall(found));
    this.output.push(item);
    return item;
  }

  private withNextId(item: JsonObject): JsonObject {
    return { id: mintItemId(String(item.type), `${this.stamp.id}_${this.output.length}`), ...item };
  }

  unfinished(model: string): JsonObject {
    const { body, stamp } = this;
    return {
      id: `resp_turnout${stamp.id}`,
      object: 'response',
      created_at: Math.floor(stamp.createdMs / 1000),
      status: 'in_progress',
      error: null,
      incomplete_details: null,
      model,
      output: this.output,
      instructions: body.instructions ?? null,
      metadata: body.metadata ?? {},
      parallel_tool_calls: body.parallel_tool_calls ?? true,
      store: false,
      temperature: body.temperature ?? null,
      top_p: body.top_p ?? null,
      tool_choice: body.tool_choice ?? 'auto',
      tools: body.tools ?? [],
      usage: null,
    };
  }

  finished(model: string, { reason, usage }: Finish): JsonObject {
    const incompleteReason = INCOMPLETE_REASONS[reason];
    return {
      ...this.unfinished(model),
      status: incompleteReason ? 'incomplete' : 'completed',
      incomplete_details: incompleteReason ? { reason: incompleteReason } : null,
      usage: usage ? writeUsage(usage) : null,
    };
  }

  private writeItem(part: AnswerPart, finish: Partial<Finish> | undefined): JsonObject {
    if (part.type === 'reasoning') {
      return {
        type: part.type,
        summary: writeSummary(part.text),
        encrypted_content: carriedValue(part.signature),
      };
    }
    if (part.type === 'tool-call') {
      return { ...writeCall(part, this.callTypeOf(part)), status: part.isCut ? 'incomplete' : 'completed' };
    }
    if (this.compacts) return writeCompaction(part.text);
    const status = isCutShort(finish?.reason) ? 'incomplete' : 'completed';
    return {
      type: 'message',
      role: 'assistant',
      status,
      content: [writeMessagePart(part.type, part.text, finish?.found)],
    };
  }
}

export function writeAnswer(
  { model, parts, finish }: Answer,
  request: ClientRequest,
  stamp: AnswerStamp,
): JsonObject {
  const response = new ResponseBuilder(request, stamp);
  if (finish.found) response.addSearch(finish.found);
  const last = parts.findLast(({ type }) => type !== 'reasoning');
  for (const part of parts.filter(isWorthAnItem)) {
    response.output.push(response.nextItem(part, part === last ? finish : undefined));
  }
  return response.finished(model, finish);
}
