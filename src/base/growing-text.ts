const PIECES_PER_JOIN = 128;

/**
 * Text that arrives in many small pieces. Built with `+=`, it would cost some 60 bytes for each piece, and a
 * piece that was sliced from a network read would keep that whole read in memory.
 */
export class GrowingText {
  private joined = '';
  private pieces: string[] = [];
  length = 0;

  add(piece: string): void {
    this.length += piece.length;
    if (this.pieces.push(piece) >= PIECES_PER_JOIN) this.join();
  }

  get text(): string {
    if (this.pieces.length > 0) this.join();
    return this.joined;
  }

  /** The text so far. It then starts again from nothing. */
  take(): string {
    const { text } = this;
    this.joined = '';
    this.length = 0;
    return text;
  }

  private join(): void {
    this.joined += this.pieces.join('');
    this.pieces = [];
  }
}
