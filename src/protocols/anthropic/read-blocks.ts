import { stringifyExact } from '../../base/json/exact';
import { asObject, asString, isObject, type JsonObject } from '../../base/json/value';
import { mendArguments } from '../answer/argument-pieces';
import { checkPartCount } from '../answer/unsound';
import type { ProviderEvent } from '../events';
import { inputAsObject } from '../parts';
import { readSearchResult } from './search';
import { readSignature } from './signatures';

export interface OpenBlock {
  /** The block as it began, with the latest signature. */
  wire: JsonObject;
  /** Its place in the answer's content. */
  position: number;
  /** Set for a call of one of the client's tools. */
  callIndex?: number;
  hasStreamedInput: boolean;
}

/** Reads the content blocks of one answer. A whole answer's blocks open and close with no delta between. */
export class BlockReader {
  private readonly mintId: () => string;
  private readonly callIds = new Set<string>();
  private opened = 0;
  /** The input of the latest tool that the provider ran itself. */
  private serverInput = '';
  /** A call that closed with no input. It needs none if another block follows, and may have been cut if not. */
  private emptyCall?: number;

  constructor(mintId: () => string) {
    this.mintId = mintId;
  }

  get hasBlocks(): boolean {
    return this.opened > 0;
  }

  get hasCalls(): boolean {
    return this.callIds.size > 0;
  }

  /** The result's `wire` is a repaired copy when the official SDK would misread the block. */
  open(sent: JsonObject, events: ProviderEvent[]): OpenBlock {
    checkPartCount(this.opened);
    if (this.emptyCall !== undefined) events.push({ type: 'tool-input', index: this.emptyCall, text: '{}' });
    this.emptyCall = undefined;
    const block: OpenBlock = { wire: sent, position: this.opened++, hasStreamedInput: false };
    if (sent.type === 'tool_use') return this.openCall(block, events);
    if (sent.type === 'text') {
      this.readText('text', asString(sent.text), events);
      return block;
    }
    // Thinking may be hidden and a server's tool shows nothing, but the model is at work.
    events.push({ type: 'progress' });
    if (sent.type === 'server_tool_use')
      this.serverInput = asObject(sent.input)?.query ? stringifyExact(sent.input ?? {}) : '';
    const found = sent.type === 'web_search_tool_result' && readSearchResult(sent, this.serverInput);
    if (found) events.push({ type: 'search', found });
    if (sent.type !== 'thinking') return block;
    this.readText('reasoning', asString(sent.thinking), events);
    return typeof sent.thinking === 'string' ? block : { ...block, wire: { ...sent, thinking: '' } };
  }

  extend(block: OpenBlock, delta: JsonObject, events: ProviderEvent[]): void {
    if (delta.type === 'text_delta') this.readText('text', asString(delta.text), events);
    if (delta.type === 'thinking_delta') this.readText('reasoning', asString(delta.thinking), events);
    if (delta.type === 'signature_delta') block.wire = { ...block.wire, signature: delta.signature };
    const input = asString(delta.partial_json);
    if (input && block.wire.type === 'server_tool_use') this.serverInput += input;
    if (!input || block.callIndex === undefined) return;
    block.hasStreamedInput = true;
    events.push({ type: 'tool-input', index: block.callIndex, text: input });
  }

  close({ wire, callIndex, hasStreamedInput }: OpenBlock, events: ProviderEvent[]): void {
    if (wire.type === 'thinking' || wire.type === 'redacted_thinking') {
      events.push({ type: 'reasoning-end', signature: readSignature(wire) });
    }
    // Only now is it known that the input at the start was the real one and not a placeholder.
    if (callIndex === undefined || hasStreamedInput) return;
    const text = stringifyExact(asObject(wire.input) ?? {});
    if (text === '{}') this.emptyCall = callIndex;
    else events.push({ type: 'tool-input', index: callIndex, text });
  }

  private readText(type: 'text' | 'reasoning', text: string | undefined, events: ProviderEvent[]): void {
    if (text) events.push({ type, text });
  }

  private openCall(block: OpenBlock, events: ProviderEvent[]): OpenBlock {
    const sent = block.wire;
    const name = asString(sent.name);
    if (!name) {
      events.push({ type: 'error', body: { error: { message: 'A tool call has no name.' } } });
      return block;
    }
    const providersId = asString(sent.id);
    const id = providersId && !this.callIds.has(providersId) ? providersId : this.mintId();
    const callIndex = this.callIds.size;
    this.callIds.add(id);
    events.push({ type: 'tool-call', index: callIndex, id, name });
    const isSound = id === providersId && isObject(sent.input);
    return { ...block, callIndex, wire: isSound ? sent : { ...sent, id, input: readInput(sent) } };
  }
}

/** Some compatible providers leave the input out, or send it as JSON text. */
function readInput({ input }: JsonObject): JsonObject {
  return inputAsObject({
    type: 'tool-call',
    id: '',
    name: '',
    input: asObject(input) ?? mendArguments(asString(input) ?? ''),
  });
}
