import type { JsonObject } from '../../base/json/value';
import type { ClientError } from '../client-error';
import type { Conversation, Signature } from '../conversation';
import { estimateTokensQuickly } from '../estimate-tokens';
import type { Finish, Found, OrderedEvent } from '../events';
import type { AnswerStamp, ClientRequest, StreamWriter } from '../protocol';
import { writeEnding, writeUsage } from './ending';
import { writeStreamError } from './errors';
import { writeSearchBlocks } from './search';
import { signatureForClient, writeThinkingBlock } from './signatures';
import { blockStopFrame, emptyMessage, eventFrame, STOP_FRAME } from './stream-frames';
import { textBlock } from './write-messages';

type BlockKind = 'text' | 'refusal' | 'reasoning' | 'tool-call' | 'search';

const EMPTY_TEXT = textBlock('');
const EMPTY_THINKING = writeThinkingBlock('', undefined);

export class MessagesStreamWriter implements StreamWriter {
  private readonly stamp: AnswerStamp;
  private readonly conversation: Conversation;
  private openKind?: BlockKind;
  /** It opens with the call's first input: without any, a call that was cut off would look complete. */
  private callBlock: JsonObject = {};
  private index = -1;
  private hasSearch = false;

  constructor({ conversation }: ClientRequest, stamp: AnswerStamp) {
    this.conversation = conversation;
    this.stamp = stamp;
  }

  /** Other protocols tell usage only at the end, so an estimate stands in until `message_delta`. */
  begin(model: string, found?: Found): string {
    const usage = writeUsage({ inputTokens: estimateTokensQuickly(this.conversation), outputTokens: 0 });
    const message = { ...emptyMessage(this.stamp.id, model), usage };
    return eventFrame({ type: 'message_start', message }) + this.search(found);
  }

  write(event: OrderedEvent): string {
    switch (event.type) {
      case 'text':
      case 'refusal':
        return this.enter(event.type, EMPTY_TEXT) + this.delta('text_delta', 'text', event.text);
      case 'reasoning':
        return this.enter(event.type, EMPTY_THINKING) + this.delta('thinking_delta', 'thinking', event.text);
      case 'reasoning-end':
        return this.endReasoning(signatureForClient(event.signature));
      case 'tool-call':
        this.callBlock = { type: 'tool_use', id: event.id, name: event.name, input: {} };
        return this.close();
      case 'tool-input':
        return (
          this.enter('tool-call', this.callBlock) + this.delta('input_json_delta', 'partial_json', event.text)
        );
      case 'tool-end':
        return this.close();
      case 'finish':
        return this.search(event.found) + this.close() + this.finish(event);
    }
  }

  relay(text: string): string {
    return text;
  }

  keepAlive(): string {
    return eventFrame({ type: 'ping' });
  }

  fail(error: ClientError): string {
    return eventFrame(writeStreamError(error));
  }

  private enter(kind: BlockKind, block: JsonObject): string {
    return this.openKind === kind ? '' : this.open(kind, block);
  }

  private open(kind: BlockKind, block: JsonObject): string {
    const closing = this.close();
    this.openKind = kind;
    this.index++;
    return closing + eventFrame({ type: 'content_block_start', index: this.index, content_block: block });
  }

  /** Written out, since there is one for each token and only its text needs encoding. */
  private delta(type: string, field: string, text: string): string {
    const delta = `{"type":"${type}","${field}":${JSON.stringify(text)}}`;
    return `event: content_block_delta\ndata: {"type":"content_block_delta","index":${this.index},"delta":${delta}}\n\n`;
  }

  private close(): string {
    if (!this.openKind) return '';
    this.openKind = undefined;
    return blockStopFrame(this.index);
  }

  private search(found: Found | undefined): string {
    if (!found || this.hasSearch) return '';
    this.hasSearch = true;
    const [use, result] = writeSearchBlocks(found, this.stamp.id);
    const opening = this.open('search', { ...use, input: {} });
    const input = this.delta('input_json_delta', 'partial_json', JSON.stringify(use.input));
    return opening + input + this.open('search', result) + this.close();
  }

  private endReasoning(signature: Signature | undefined): string {
    if (!signature) return this.close();
    if (signature.format === 'anthropic-redacted') {
      return this.open('reasoning', writeThinkingBlock('', signature)) + this.close();
    }
    const opening = this.enter('reasoning', EMPTY_THINKING);
    return opening + this.delta('signature_delta', 'signature', signature.value) + this.close();
  }

  private finish(finish: Finish): string {
    const ending = { type: 'message_delta', delta: writeEnding(finish), usage: writeUsage(finish.usage) };
    return eventFrame(ending) + STOP_FRAME;
  }
}
