import { parseExact } from '../../base/json/exact';
import { asNumber, asObject, asString, isAbsent, isObject, type JsonObject } from '../../base/json/value';
import type { ProviderEvent } from '../events';
import type { Frame } from '../framing';
import type { StreamReader } from '../protocol';
import { readFinish, repairedStopReason } from './ending';
import { BlockReader, type OpenBlock } from './read-blocks';
import { blockStopFrame, emptyMessage, eventFrame, STOP_FRAME } from './stream-frames';

/** A frame and its parsed data. */
interface Sent {
  frame: Frame;
  data: JsonObject;
}

/** The frame's own text, unless it lacks its `event` line or some field must have another value. */
function relay({ frame, data }: Sent, fields: JsonObject = {}): string {
  const isSound = Object.entries(fields).every(([name, value]) => data[name] === value);
  return isSound && frame.event === data.type ? frame.text : eventFrame({ ...data, ...fields });
}

export class MessagesStreamReader implements StreamReader {
  private readonly mintId: () => string;
  private readonly blocks: BlockReader;
  /** By the provider's index, which need not be the position that the SDK takes it for. */
  private readonly openBlocks = new Map<number, OpenBlock>();
  private hasStarted = false;
  private hasFinished = false;
  private ending?: JsonObject;
  private usage?: JsonObject;

  constructor(mintId: () => string) {
    this.mintId = mintId;
    this.blocks = new BlockReader(mintId);
  }

  read(frame: Frame, events: ProviderEvent[]): string {
    if (this.hasFinished) return '';
    if (!frame.data || frame.event === 'ping') return frame.text;
    if (frame.data.startsWith('[DONE]')) return this.end(events);
    const data = parseExact(frame.data);
    if (!isObject(data) || data.error || data.type === 'error' || frame.event === 'error') {
      events.push({ type: 'error', body: data });
      return '';
    }
    if (data.type !== undefined) return this.readEvent({ frame, data }, events);
    return this.readEvent({ frame: { text: frame.text }, data: { type: frame.event, ...data } }, events);
  }

  /** The stop reason says that the answer is whole, even when `message_stop` never comes. */
  end(events: ProviderEvent[]): string {
    if (!this.ending || this.hasFinished) return '';
    this.hasFinished = true;
    events.push(readFinish(this.ending, this.usage));
    return STOP_FRAME;
  }

  private readEvent(sent: Sent, events: ProviderEvent[]): string {
    switch (sent.data.type) {
      case 'message_start':
        return this.readStart(sent);
      case 'content_block_start':
        return this.supplyStart() + this.readBlockStart(sent, events);
      case 'content_block_delta':
        return this.readBlockDelta(sent, events);
      case 'content_block_stop':
        return this.readBlockStop(sent, events);
      case 'message_delta':
        return this.supplyStart() + this.readMessageDelta(sent, events);
      case 'message_stop':
        return this.readStop(sent, events);
      default:
        return relay(sent);
    }
  }

  private readStart(sent: Sent): string {
    if (this.hasStarted && this.blocks.hasBlocks) throw new Error('The stream began a second message.');
    if (this.hasStarted) return '';
    this.hasStarted = true;
    const message = asObject(sent.data.message) ?? {};
    this.addUsage(message);
    if (Array.isArray(message.content) && isObject(message.usage)) return relay(sent);
    const empty = emptyMessage(this.mintId(), '');
    return relay(sent, {
      message: { ...empty, ...message, content: [], usage: message.usage ?? empty.usage },
    });
  }

  private supplyStart(): string {
    if (this.hasStarted) return '';
    this.hasStarted = true;
    return eventFrame({ type: 'message_start', message: emptyMessage(this.mintId(), '') });
  }

  private readBlockStart(sent: Sent, events: ProviderEvent[]): string {
    const index = asNumber(sent.data.index) ?? 0;
    const closing = this.closeBlock(index, events);
    const block = this.blocks.open(asObject(sent.data.content_block) ?? {}, events);
    this.openBlocks.set(index, block);
    return closing + relay(sent, { index: block.position, content_block: block.wire });
  }

  private readBlockDelta(sent: Sent, events: ProviderEvent[]): string {
    const block = this.openBlocks.get(asNumber(sent.data.index) ?? 0);
    if (!block) throw new Error('The stream continued a block that is not open.');
    this.blocks.extend(block, asObject(sent.data.delta) ?? {}, events);
    return relay(sent, { index: block.position });
  }

  private readBlockStop(sent: Sent, events: ProviderEvent[]): string {
    const index = asNumber(sent.data.index) ?? 0;
    const block = this.openBlocks.get(index);
    this.closeBlock(index, events);
    return block ? relay(sent, { index: block.position }) : '';
  }

  private closeBlock(index: number, events: ProviderEvent[]): string {
    const block = this.openBlocks.get(index);
    if (!block) return '';
    this.openBlocks.delete(index);
    this.blocks.close(block, events);
    return blockStopFrame(block.position);
  }

  /** Claude Code acts on a block only once it is closed. */
  private closeBlocks(events: ProviderEvent[]): string {
    return [...this.openBlocks.keys()].map((index) => this.closeBlock(index, events)).join('');
  }

  private readMessageDelta(sent: Sent, events: ProviderEvent[]): string {
    const { data } = sent;
    this.addUsage(data);
    const usage = isObject(data.usage) ? data.usage : { output_tokens: this.usage?.output_tokens ?? 0 };
    const delta = asObject(data.delta) ?? {};
    // The SDK takes the stop reason from the last of these events, even one that only adds usage.
    if (!asString(delta.stop_reason)) return relay(sent, { delta: this.ending ?? delta, usage });
    const stopReason = repairedStopReason(delta, this.blocks.hasCalls);
    this.ending = stopReason === delta.stop_reason ? delta : { ...delta, stop_reason: stopReason };
    return this.closeBlocks(events) + relay(sent, { delta: this.ending, usage });
  }

  private readStop(sent: Sent, events: ProviderEvent[]): string {
    if (!this.ending && !this.blocks.hasBlocks) return '';
    const data = { type: 'message_delta', delta: { stop_reason: 'end_turn', stop_sequence: null } };
    const supplied = this.ending ? '' : this.readMessageDelta({ frame: { text: '' }, data }, events);
    this.end(events);
    return supplied + relay(sent);
  }

  /** Counts are totals so far, and one that an event leaves out or sets to null keeps its last value. */
  private addUsage(holder: JsonObject): void {
    const counts = Object.entries(asObject(holder.usage) ?? {}).filter(([, count]) => !isAbsent(count));
    if (counts.length > 0) this.usage = { ...this.usage, ...Object.fromEntries(counts) };
  }
}
