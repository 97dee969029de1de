import type { AnswerEvent } from '../events';

function endsInFirstHalf(text: string): boolean {
  const last = text.charCodeAt(text.length - 1);
  return last >= 0xd800 && last <= 0xdbff;
}

/**
 * Some providers end a chunk between the halves of a surrogate pair. Clients that decode each event on its
 * own, as those in Rust, Go and Python do, reject or garble a half, so it waits for the other.
 */
export class WholeCharacters {
  /** By kind of text, or by the index of a call. */
  private readonly halves = new Map<string | number, string>();

  /** Nothing when a first half was all that the event held. */
  repair(event: AnswerEvent): AnswerEvent | undefined {
    if (!('text' in event) || (this.halves.size === 0 && !endsInFirstHalf(event.text))) return event;
    const run = event.type === 'tool-input' ? event.index : event.type;
    const text = (this.halves.get(run) ?? '') + event.text;
    this.halves.delete(run);
    if (!endsInFirstHalf(text)) return { ...event, text };
    this.halves.set(run, text.slice(-1));
    return text.length > 1 ? { ...event, text: text.slice(0, -1) } : undefined;
  }
}
