import { asNumber, asObject, asString, isObject, type JsonObject, objectsIn } from '../../base/json/value';
import { parseEvent } from '../answer/parse-event';
import { checkPartCount } from '../answer/unsound';
import type { ProviderEvent, Usage } from '../events';
import { type Frame, sseFrame } from '../framing';
import type { StreamReader } from '../protocol';
import { ChoiceReader } from './read-choice';
import { TextChunks } from './text-chunks';
import { readUsage } from './usage';

export const DONE_FRAME = 'data: [DONE]\n\n';

export class ChatStreamReader implements StreamReader {
  private readonly choices = new Map<number, ChoiceReader>();
  private readonly textChunks = new TextChunks();
  private readonly mintId: () => string;
  private lastChunk: JsonObject = {};
  private usage?: Usage;

  constructor(mintId: () => string) {
    this.mintId = mintId;
  }

  read(frame: Frame, events: ProviderEvent[]): string {
    if (!frame.data) return frame.text;
    const text = frame.event === undefined ? this.textChunks.read(frame.data) : undefined;
    if (text) {
      events.push(text);
      return frame.text;
    }
    if (frame.data.startsWith('[DONE]')) return this.supplyFinishReasons(events) + this.end(events);
    if (frame.event === 'ping' || frame.event === 'keepalive') return '';
    const chunk = parseEvent(frame.data);
    if (!isObject(chunk) || chunk.error || chunk.object === 'error' || frame.event === 'error') {
      events.push({ type: 'error', body: chunk });
      return '';
    }
    this.usage = readUsage(chunk) ?? this.usage;
    const earlier = events.length;
    const wasRepaired = this.readChunk(chunk, events);
    this.textChunks.learn(
      frame.data,
      !wasRepaired && events.length === earlier + 1 ? events[earlier] : undefined,
    );
    return wasRepaired ? sseFrame(chunk) : frame.text;
  }

  end(events: ProviderEvent[]): string {
    const choices = [...this.choices.values()];
    const reason = choices[0]?.finishReason;
    if (!reason || choices.some((choice) => !choice.finishReason)) return '';
    events.push({ type: 'finish', reason, usage: this.usage });
    return DONE_FRAME;
  }

  /** True when the chunk was repaired. */
  private readChunk(chunk: JsonObject, events: ProviderEvent[]): boolean {
    if (!Array.isArray(chunk.choices)) {
      chunk.choices = [];
      return true;
    }
    let wasRepaired = false;
    for (const choice of objectsIn(chunk.choices)) {
      this.lastChunk = chunk;
      wasRepaired = this.readChoice(choice, events) || wasRepaired;
    }
    return wasRepaired;
  }

  private readChoice(choice: JsonObject, events: ProviderEvent[]): boolean {
    const index = asNumber(choice.index) ?? 0;
    const reader = this.choices.get(index) ?? new ChoiceReader(this.mintId);
    checkPartCount(this.choices.size);
    this.choices.set(index, reader);
    const delta = asObject(choice.delta) ?? asObject(choice.message) ?? {};
    reader.repair(choice, 'index', index);
    reader.repair(choice, 'delta', delta);
    reader.readContent(delta, events);
    for (const fragment of objectsIn(delta.tool_calls)) reader.calls.readFragment(fragment, events);
    const ending = asString(choice.finish_reason);
    if (ending) {
      reader.readEnding(choice, ending, events);
      const closing = reader.finishReason
        ? reader.calls.closeCalls(reader.finishReason === 'tool_calls', events)
        : [];
      if (closing.length > 0)
        reader.repair(delta, 'tool_calls', [...objectsIn(delta.tool_calls), ...closing]);
    }
    return reader.takeRepaired();
  }

  /** `[DONE]` says that the answer is whole, but most clients ask again unless they see a finish reason. */
  private supplyFinishReasons(events: ProviderEvent[]): string {
    const unfinished = [...this.choices].filter(
      ([, { finishReason, hasOutput, calls }]) =>
        !finishReason && (hasOutput || calls.count > 0) && !calls.hasCutInput,
    );
    if (unfinished.length === 0) return '';
    const { id, object, created, model } = this.lastChunk;
    const choices = unfinished.map(([index]) => ({ index, delta: {}, finish_reason: 'stop' }));
    const chunk = { id, object, created, model, choices };
    this.readChunk(chunk, events);
    return sseFrame(chunk);
  }
}
