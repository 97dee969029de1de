import { GrowingText } from '../../../base/growing-text';
import type { AnswerEvent } from '../../events';
import { type Mender, passText } from './mender';
import { CALL_OPENINGS, type OfferedTools, readTextCalls, type TextCall } from './read-text-calls';

const MAX_OPENING_LENGTH = 256;

/** Makes calls of an answer that is nothing but calls written as text. Text that may be one waits for the end. */
export class TextCalls implements Mender {
  /** The answer is known to be no such text. */
  isRuledOut = false;
  private readonly next: Mender;
  private readonly tools: OfferedTools;
  private readonly mintId: () => string;
  private readonly held = new GrowingText();
  private hasOpening = false;

  constructor(next: Mender, tools: OfferedTools, mintId: () => string) {
    this.next = next;
    this.tools = tools;
    this.mintId = mintId;
  }

  push(event: AnswerEvent): void {
    if (this.isRuledOut || event.type === 'reasoning' || event.type === 'reasoning-end') {
      this.next.push(event);
    } else if (event.type === 'text') {
      this.held.add(event.text);
      if (!this.hasOpening) this.checkOpening();
    } else {
      const isWhole = event.type === 'finish' && event.reason === 'stop' && this.hasOpening;
      const calls = isWhole ? readTextCalls(this.held.text, this.tools) : undefined;
      if (calls) this.passCalls(calls);
      else this.ruleOut();
      this.next.push(event);
    }
  }

  private checkOpening(): void {
    const start = this.held.text.slice(0, MAX_OPENING_LENGTH).replace(/\s/g, '');
    this.hasOpening = CALL_OPENINGS.some((opening) => start.startsWith(opening));
    const mayGetOne =
      this.held.length < MAX_OPENING_LENGTH && CALL_OPENINGS.some((opening) => opening.startsWith(start));
    if (!this.hasOpening && !mayGetOne) this.ruleOut();
  }

  private ruleOut(): void {
    this.isRuledOut = true;
    passText(this.next, 'text', this.held.take());
  }

  private passCalls(calls: TextCall[]): void {
    for (const [index, { name, input }] of calls.entries()) {
      this.next.push({ type: 'tool-call', index, id: this.mintId(), name });
      this.next.push({ type: 'tool-input', index, text: input });
    }
  }
}
