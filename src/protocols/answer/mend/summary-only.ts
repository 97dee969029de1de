import { GrowingText } from '../../../base/growing-text';
import type { AnswerEvent } from '../../events';
import { isCutShort } from '../endings';
import { UnsoundAnswerError } from '../unsound';
import type { Mender } from './mender';

/** Leaves of an answer its text, in one piece. It will replace a whole history, so half of one will not do. */
export class SummaryOnly implements Mender {
  private readonly next: Mender;
  private readonly summary = new GrowingText();

  constructor(next: Mender) {
    this.next = next;
  }

  push(event: AnswerEvent): void {
    if (event.type === 'text') this.summary.add(event.text);
    if (event.type !== 'finish') return;
    const text = this.summary.take().trim();
    if (text === '' || isCutShort(event.reason) || event.reason === 'tool_calls') {
      throw new UnsoundAnswerError('The model wrote no complete summary');
    }
    this.next.push({ type: 'text', text });
    this.next.push(event);
  }
}
