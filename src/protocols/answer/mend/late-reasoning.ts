import { GrowingText } from '../../../base/growing-text';
import type { AnswerEvent } from '../../events';
import { type Mender, passText } from './mender';

/**
 * Some servers alternate reasoning and text chunk by chunk, and clients show each block of text as a paragraph.
 * So reasoning that interrupts the text waits for the text's end, or for its own if the provider marks one.
 */
export class LateReasoning implements Mender {
  private readonly next: Mender;
  private readonly held = new GrowingText();
  private isInText = false;

  constructor(next: Mender) {
    this.next = next;
  }

  push(event: AnswerEvent): void {
    if (event.type === 'reasoning' && this.isInText) {
      this.held.add(event.text);
      return;
    }
    if (event.type === 'text') this.isInText = true;
    else if (this.isInText) {
      this.isInText = false;
      passText(this.next, 'reasoning', this.held.take());
    }
    this.next.push(event);
  }
}
