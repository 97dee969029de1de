import type { AnswerEvent } from '../../events';
import { lengthOfPartialMark, type Mender, passText } from './mender';

/** How open models mark their reasoning when the server does not take it out for them. */
const TAGS = new Map([
  ['<think>', '</think>'],
  ['<seed:think>', '</seed:think>'],
  ['<mm:think>', '</mm:think>'],
  ['<thought>', '</thought>'],
  ['<thinking>', '</thinking>'],
  ['<reasoning>', '</reasoning>'],
  ['[THINK]', '[/THINK]'],
  ['◁think▷', '◁/think▷'],
]);
const MAX_LEADING_SPACE = 256;

/** Makes reasoning of a tagged block with which the text begins. A tag anywhere later is part of the answer. */
export class ThinkTags implements Mender {
  private readonly next: Mender;
  private readonly isAskedFor: (tag: string) => boolean;
  private place: 'start' | 'inside' | 'just after' | 'answer' = 'start';
  private held = '';
  private closing = '';

  /** `isAskedFor`: the client's prompt names the tag, so the client expects to find it in the text. */
  constructor(next: Mender, isAskedFor: (tag: string) => boolean) {
    this.next = next;
    this.isAskedFor = isAskedFor;
  }

  push(event: AnswerEvent): void {
    if (this.place !== 'answer' && event.type === 'text') {
      this.read(this.held + event.text);
      return;
    }
    if (this.place !== 'answer' && event.type !== 'reasoning' && event.type !== 'reasoning-end') {
      passText(this.next, this.place === 'inside' ? 'reasoning' : 'text', this.held);
      this.place = 'answer';
    }
    this.next.push(event);
  }

  private read(text: string): void {
    this.held = '';
    if (this.place === 'start') this.readStart(text);
    else if (this.place === 'inside') this.readInside(text);
    else this.beginAnswer(text.trimStart());
  }

  private readStart(text: string): void {
    const bare = text.trimStart();
    for (const [opening, closing] of TAGS) {
      if (opening.startsWith(bare) && opening !== bare && text.length < MAX_LEADING_SPACE) {
        this.held = text;
        return;
      }
      if (bare.startsWith(opening) && !this.isAskedFor(opening)) {
        this.place = 'inside';
        this.closing = closing;
        this.read(bare.slice(opening.length));
        return;
      }
    }
    this.beginAnswer(text);
  }

  private readInside(text: string): void {
    const end = text.indexOf(this.closing);
    const sure = end === -1 ? text.length - lengthOfPartialMark(text, [this.closing]) : end;
    passText(this.next, 'reasoning', text.slice(0, sure));
    if (end === -1) {
      this.held = text.slice(sure);
      return;
    }
    this.place = 'just after';
    this.read(text.slice(end + this.closing.length));
  }

  private beginAnswer(text: string): void {
    if (text === '') return;
    this.place = 'answer';
    this.next.push({ type: 'text', text });
  }
}
