/** A shorter "key", such as "ollama", is a placeholder that an answer may well contain. */
const SHORTEST_KEY = 11;

/** Hides a key that a provider echoes, wherever the bytes are split, and leaves every other byte alone. */
export class KeyMask {
  private readonly key: string;
  private held = '';

  constructor(key = '') {
    this.key = key.length < SHORTEST_KEY ? '' : Buffer.from(key).toString('latin1');
  }

  push(chunk: Buffer): Buffer {
    const { key } = this;
    if (key === '') return chunk;
    const text = (this.held + chunk.toString('latin1')).replaceAll(key, '[redacted]');
    // Only what could be the start of the key waits, so an event that ends in a line break never does.
    let start = Math.max(text.length - key.length + 1, 0);
    while (!key.startsWith(text.slice(start))) start++;
    this.held = text.slice(start);
    return Buffer.from(text.slice(0, start), 'latin1');
  }

  end(): Buffer {
    return Buffer.from(this.held, 'latin1');
  }
}
