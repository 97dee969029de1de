// Some clients keep an answer as it was streamed, a few words to each part or message.
import type { Message, Part } from '../conversation';
import { textPart } from '../parts';

function joined(last: Part | undefined, next: Part): Part | undefined {
  if (last?.type === 'text' && next.type === 'text') return textPart(last.text + next.text);
  const isOneThought = last?.type === 'reasoning' && next.type === 'reasoning' && !last.signature;
  return isOneThought ? { ...next, text: last.text + next.text } : undefined;
}

/** Other protocols would set the pieces apart as paragraphs, in the middle of a word. */
export function joinStreamedPieces(messages: Message[]): Message[] {
  const whole: Message[] = [];
  for (const message of messages) {
    if (message.role !== 'assistant') {
      whole.push(message);
      continue;
    }
    if (whole.at(-1)?.role !== 'assistant') whole.push({ role: 'assistant', parts: [] });
    const parts = whole.at(-1)?.parts ?? [];
    for (const part of message.parts) {
      // A signature can come on any piece of a text, and goes before the whole of it.
      if (part.type === 'reasoning' && part.text === '' && parts.at(-1)?.type === 'text') {
        parts.splice(-1, 0, part);
        continue;
      }
      const both = joined(parts.at(-1), part);
      if (both) parts.pop();
      parts.push(both ?? part);
    }
  }
  return whole;
}
