import { GrowingText } from '../../base/growing-text';
import { ArgumentPieces } from './argument-pieces';
import { WholeNumbers } from './whole-numbers';

/** `stand-in`: the arguments of a function that stands in for a freeform tool, which may be its bare text. */
export type InputKind = 'arguments' | 'stand-in' | 'freeform';

/** The input of one call, mended piece by piece. */
export class CallInput {
  private readonly pieces?: ArgumentPieces;
  private readonly numbers?: WholeNumbers;
  private readonly passed = new GrowingText();
  /** Some providers open every call with `{}`, and then send the real arguments. */
  private holdsPlaceholder = false;
  private hasBegun = false;

  constructor(kind: InputKind) {
    if (kind !== 'freeform') this.pieces = new ArgumentPieces();
    if (kind === 'arguments') this.numbers = new WholeNumbers();
  }

  /** All that `add` and `end` have returned. */
  get text(): string {
    return this.passed.text;
  }

  /** As it would be if no more came. */
  get soFar(): string {
    return this.holdsPlaceholder ? '{}' : (this.pieces?.text ?? this.text);
  }

  /** Returns what can be passed on now. */
  add(piece: string): string {
    if (!this.pieces) return this.pass(piece);
    if (!this.hasBegun && piece.trim() === '') return '';
    this.holdsPlaceholder = !this.hasBegun && piece === '{}';
    if (this.holdsPlaceholder) return '';
    this.hasBegun = true;
    return this.pass(this.pieces.add(piece));
  }

  /** Returns what was still held back. */
  end(): string {
    const rest = this.pass(this.holdsPlaceholder ? '{}' : (this.pieces?.end() ?? ''));
    const lastNumber = this.numbers?.end() ?? '';
    this.passed.add(lastNumber);
    return rest + lastNumber;
  }

  private pass(piece: string): string {
    const text = this.numbers?.add(piece) ?? piece;
    this.passed.add(text);
    return text;
  }
}
