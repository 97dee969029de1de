import { echoesOf } from '../../dispatch/attempt/censor';

/** A shorter "key", such as "ollama", is a placeholder that an answer may well contain. */
const SHORTEST_KEY = 11;

class TextMask {
  private readonly key: string;
  private held = '';

  constructor(key: string) {
    this.key = Buffer.from(key).toString('latin1');
  }

  push(chunk: Buffer): Buffer {
    const { key } = this;
    const text = (this.held + chunk.toString('latin1')).replaceAll(key, '[redacted]');
    // Only what could be the start of the key waits, so an event that ends in a line break never does.
    let start = Math.max(text.length - key.length + 1, 0);
    while (!key.startsWith(text.slice(start))) start++;
    this.held = text.slice(start);
    return Buffer.from(text.slice(0, start), 'latin1');
  }

  end(last: Buffer): Buffer {
    return Buffer.concat([this.push(last), Buffer.from(this.held, 'latin1')]);
  }
}

/** Hides the keys that a provider echoes, wherever the bytes are split, and leaves every other byte alone. */
export class KeyMask {
  private readonly masks: TextMask[];

  constructor(keys: string[]) {
    const forms = new Set(keys.filter((key) => key.length >= SHORTEST_KEY).flatMap(echoesOf));
    this.masks = [...forms].sort((one, other) => other.length - one.length).map((form) => new TextMask(form));
  }

  push(chunk: Buffer): Buffer {
    return this.masks.reduce((bytes, mask) => mask.push(bytes), chunk);
  }

  end(): Buffer {
    return this.masks.reduce((bytes: Buffer, mask) => mask.end(bytes), Buffer.alloc(0));
  }
}
