import { asString, type JsonObject } from '../../base/json/value';
import { sseFrame } from '../framing';
import { writeUsage } from './ending';

/** The SDK and Claude Code skip a frame that does not repeat its type on an `event` line. */
export function eventFrame(data: JsonObject): string {
  return sseFrame(data, asString(data.type));
}

export const STOP_FRAME = eventFrame({ type: 'message_stop' });

export function blockStopFrame(index: number): string {
  return eventFrame({ type: 'content_block_stop', index });
}

/** A message with nothing in it yet. */
export function emptyMessage(id: string, model: string): JsonObject {
  return {
    id: `msg_${id}`,
    type: 'message',
    role: 'assistant',
    model,
    content: [],
    stop_reason: null,
    stop_sequence: null,
    usage: writeUsage(),
  };
}
