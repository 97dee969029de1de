import type { AnswerEvent } from '../../events';
import { lengthOfPartialMark, type Mender, passText } from './mender';

/** Ends the answer at the first stop sequence, for targets that were not sent it or ignore it. */
export class StopSequences implements Mender {
  private readonly next: Mender;
  private readonly stops: readonly string[];
  private held = '';
  private found?: string;

  constructor(next: Mender, stops: readonly string[]) {
    this.next = next;
    this.stops = stops;
  }

  /** After a stop the rest is still read, because the usage comes last. */
  push(event: AnswerEvent): void {
    if (this.found !== undefined) {
      if (event.type === 'finish') this.next.push({ ...event, reason: 'stop', stopSequence: this.found });
      return;
    }
    if (event.type === 'text') {
      this.read(this.held + event.text);
      return;
    }
    if (event.type !== 'reasoning') {
      passText(this.next, 'text', this.held);
      this.held = '';
    }
    this.next.push(event);
  }

  private read(text: string): void {
    let end = text.length;
    for (const stop of this.stops) {
      const at = text.indexOf(stop);
      if (at === -1 || at >= end) continue;
      end = at;
      this.found = stop;
    }
    if (this.found === undefined) end -= lengthOfPartialMark(text, this.stops);
    this.held = text.slice(end);
    passText(this.next, 'text', text.slice(0, end));
  }
}
