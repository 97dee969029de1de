// `/v1/completions`, as a client asks for it.
import { asNumber, asObject, asString, isAbsent, type JsonObject } from '../../base/json/value';
import { type ClientError, invalidRequest } from '../client-error';
import type { Conversation } from '../conversation';
import type { Answer, Finish, OrderedEvent } from '../events';
import { sseFrame } from '../framing';
import { openAiChat } from '../openai-chat';
import { DONE_FRAME } from '../openai-chat/read-stream';
import { writeUsage } from '../openai-chat/usage';
import { writeOpenAiError } from '../openai-common';
import { joinText } from '../parts';
import type { AnswerStamp, ClientRequest, ClientSide, StreamWriter } from '../protocol';

/** It is read as one message from the user: the prompt, then the suffix. */
function readRequest({ prompt, suffix, echo, best_of: bestOf, ...rest }: JsonObject): Conversation {
  if (typeof prompt !== 'string' && !Array.isArray(prompt)) {
    throw invalidRequest('"prompt" must be a string or a list.', 'prompt');
  }
  if (!isAbsent(suffix) && typeof suffix !== 'string') {
    throw invalidRequest('"suffix" must be a string.', 'suffix');
  }
  const prompts = [prompt].flat();
  const messages = [{ role: 'user', content: [...prompts, suffix ?? null] }];
  const conversation = openAiChat.client.readRequest({ ...rest, messages });
  const { untranslatable } = conversation;
  if (prompts.length !== 1 || asString(prompts[0]) === undefined) untranslatable.push('a list as the prompt');
  if (echo) untranslatable.push('echo');
  if ((asNumber(bestOf) ?? 1) > 1) untranslatable.push('best_of above 1');
  return conversation;
}

function writeCompletion(model: string, stamp: AnswerStamp, text: string, finish?: Finish): JsonObject {
  return {
    id: `cmpl-${stamp.id}`,
    object: 'text_completion',
    created: Math.floor(stamp.createdMs / 1000),
    model,
    choices: [{ index: 0, text, logprobs: null, finish_reason: finish?.reason ?? null }],
    usage: finish?.usage && writeUsage(finish.usage),
  };
}

function writeAnswer(
  { model, parts, finish }: Answer,
  _request: ClientRequest,
  stamp: AnswerStamp,
): JsonObject {
  const texts = parts.filter((part) => part.type === 'text');
  return writeCompletion(model, stamp, joinText(texts, ''), finish);
}

class CompletionWriter implements StreamWriter {
  private readonly stamp: AnswerStamp;
  private readonly wantsUsageChunk: boolean;
  private model = '';

  constructor(request: ClientRequest, stamp: AnswerStamp) {
    this.stamp = stamp;
    this.wantsUsageChunk = asObject(request.document.value.stream_options)?.include_usage === true;
  }

  begin(model: string): string {
    this.model = model;
    return '';
  }

  write(event: OrderedEvent): string {
    if (event.type === 'text') return sseFrame(writeCompletion(this.model, this.stamp, event.text));
    if (event.type !== 'finish') return '';
    const last = writeCompletion(this.model, this.stamp, '', event);
    if (!this.wantsUsageChunk || !last.usage) return sseFrame(last) + DONE_FRAME;
    return sseFrame({ ...last, usage: undefined }) + sseFrame({ ...last, choices: [] }) + DONE_FRAME;
  }

  relay(text: string): string {
    return text;
  }

  keepAlive(): string {
    return ': keep-alive\n\n';
  }

  fail(error: ClientError): string {
    return sseFrame(writeOpenAiError(error));
  }
}

export const openAiCompletionClient: ClientSide = {
  ...openAiChat.client,
  readRequest,
  createStreamWriter: (request, stamp) => new CompletionWriter(request, stamp),
  writeAnswer,
};
