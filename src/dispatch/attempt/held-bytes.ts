import { isAscii } from 'node:buffer';

/** Below this no heap is in danger, so a low limit means just what it says. */
const LARGE_BYTES = 16 * 2 ** 20;

/** The memory that an answer takes while it is held. One wide character doubles the size of a whole text. */
export class HeldBytes {
  private bytes = 0;
  private mayBeWide = false;

  get total(): number {
    return this.mayBeWide && this.bytes > LARGE_BYTES ? 2 * this.bytes : this.bytes;
  }

  add(chunk: Buffer): void {
    this.bytes += chunk.length;
    this.mayBeWide ||= !isAscii(chunk) || chunk.includes('\\u');
  }
}
