const NUMBER = /-?\d[\d.eE+-]*|-/y;
const NEXT_OUTSIDE = /["\d-]/g;
const NEXT_INSIDE = /["\\]/g;
/** A number of this length has no digits that a double would lose. */
const MAX_EXACT_LENGTH = 16;
const MAX_NUMBER_LENGTH = 400;

function asInteger(number: string): string {
  if (/^-?\d+\.0+$/.test(number)) return number.slice(0, number.indexOf('.'));
  const hasExponent = number.length <= MAX_EXACT_LENGTH && /^-?\d+(\.\d+)?e\+?\d+$/i.test(number);
  return hasExponent && Number.isSafeInteger(Number(number)) ? String(Number(number)) : number;
}

/** Writes `30000.0` as `30000` in JSON that comes in pieces. Typed clients refuse the first for an integer. */
export class WholeNumbers {
  private isInString = false;
  private isEscaped = false;
  /** A number at the end of a piece may go on in the next. */
  private unfinished = '';

  add(piece: string): string {
    const text = this.unfinished + piece;
    this.unfinished = '';
    let written = '';
    let copied = 0;
    for (let at = this.nextNumber(text, 0); at !== -1; at = this.nextNumber(text, copied)) {
      NUMBER.lastIndex = at;
      const number = NUMBER.exec(text)?.[0] ?? '';
      written += text.slice(copied, at);
      copied = at + number.length;
      if (copied === text.length && number.length < MAX_NUMBER_LENGTH) this.unfinished = number;
      else written += asInteger(number);
    }
    return written + text.slice(copied);
  }

  /** Returns what was still held back. */
  end(): string {
    const { unfinished } = this;
    this.unfinished = '';
    return unfinished;
  }

  /** Where the next number outside a string starts; -1 if there is none. */
  private nextNumber(text: string, start: number): number {
    for (let at = start; at < text.length; at++) {
      if (this.isEscaped) {
        this.isEscaped = false;
        continue;
      }
      const next = this.isInString ? NEXT_INSIDE : NEXT_OUTSIDE;
      next.lastIndex = at;
      if (!next.test(text)) break;
      at = next.lastIndex - 1;
      if (text[at] === '\\') this.isEscaped = true;
      else if (text[at] === '"') this.isInString = !this.isInString;
      else return at;
    }
    return -1;
  }
}
