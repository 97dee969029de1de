import { GrowingText } from '../../base/growing-text';
import { tryParseExact } from '../../base/json/exact';
import { isCompleteObject } from './complete-object';

const NO_ARGUMENTS = /^(null|none|undefined|""|\[\s*])$/i;
const OPENS_OBJECT = /^\s*\{/;
/** No object's pieces begin, this many times in a row, with all that came before and add to it. */
const SNAPSHOTS_FOR_PROOF = 3;

export function withoutFence(text: string): string {
  const isFenced = text.length >= 6 && text.startsWith('```') && text.endsWith('```');
  return isFenced ? text.slice(3, -3).replace(/^\w*/, '').trim() : text;
}

/** Arguments that are a word for nothing, or an object inside a string or a fence. Others stay as they are. */
export function mendArguments(text: string): string {
  if (OPENS_OBJECT.test(text)) return text;
  const bare = withoutFence(text.trim());
  if (NO_ARGUMENTS.test(bare)) return '{}';
  const inner = bare.startsWith('"') ? tryParseExact(bare) : bare;
  return typeof inner === 'string' && isCompleteObject(inner) ? inner : text;
}

/**
 * Joins the pieces of one call's arguments. Some providers send all the text so far in each piece.
 * What was passed on can't be taken back, so a piece waits while its meaning is in doubt.
 */
export class ArgumentPieces {
  private readonly passed = new GrowingText();
  /** Arguments that do not open as an object wait for their end, to be mended. */
  private readonly odd = new GrowingText();
  /** Each of these begins with the one before it, and the first with all that was passed on. */
  private repeats: string[] = [];
  /** How many of the latest pieces have repeated all before them and added to it. */
  private growths = 0;

  /** The arguments as they would be if no more came. */
  get text(): string {
    return this.passed.text + this.rest();
  }

  /** Returns what can be passed on now. */
  add(piece: string): string {
    if (piece === '') return '';
    if (this.passed.length === 0) return this.open(piece);
    const last = this.repeats.at(-1);
    const { length } = last ?? this.passed;
    if (piece.length < length || !piece.startsWith(last ?? this.passed.text)) {
      this.growths = 0;
      return this.pass(this.repeats.join('') + piece);
    }
    if (piece.length > length) this.growths++;
    if (this.growths >= SNAPSHOTS_FOR_PROOF) return this.pass(piece.slice(this.passed.length));
    this.repeats.push(piece);
    return '';
  }

  /** Returns what was still held back. */
  end(): string {
    const rest = this.rest();
    this.odd.take();
    return this.pass(rest);
  }

  private open(piece: string): string {
    if (this.odd.length === 0 && OPENS_OBJECT.test(piece)) return this.pass(piece);
    if (this.odd.length > 0 || piece.trim() !== '') this.odd.add(piece);
    return '';
  }

  private rest(): string {
    if (this.passed.length === 0) return mendArguments(this.odd.text);
    const last = this.repeats.at(-1);
    if (last === undefined) return '';
    const joined = this.repeats.join('');
    return isCompleteObject(this.passed.text + joined) ? joined : last.slice(this.passed.length);
  }

  private pass(text: string): string {
    if (this.repeats.length > 0) this.repeats = [];
    this.passed.add(text);
    return text;
  }
}
