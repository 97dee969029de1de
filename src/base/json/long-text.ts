// Most of a prompt is long strings that Turnout only passes on. Decoding them and encoding them again would
// cost more than all else that a request needs, so they stay bytes until something reads them.
import { randomUUID } from 'node:crypto';
import { stringifyExact } from './exact';
import { type Json, RawJson } from './value';

const STAND_IN = randomUUID();
const OPENING_BYTES = 64;
const OPENS_VISIBLY = /^"(?: |\\[nrt])*[!#-[\]-~]/;

/** The long texts that `encodeJson` has met, while it runs. */
let setAside: Buffer[] | undefined;

/** A JSON string, as the valid UTF-8 that it came in, quotes included. */
export class LongText extends RawJson {
  private decoded?: string;
  private characters?: number;

  get value(): string {
    this.decoded ??= JSON.parse(this.bytes.toString()) as string;
    return this.decoded;
  }

  /** The text is not kept for this, or it would double what the request holds until its answer ends. */
  get length(): number {
    this.characters ??= (this.decoded ?? (JSON.parse(this.bytes.toString()) as string)).length;
    return this.characters;
  }

  /** As it is written in JSON, which takes no time to tell. */
  get byteLength(): number {
    return this.bytes.length;
  }

  /** Its size and this many bytes of each end, which tell it from other texts without decoding it. */
  outline(edgeBytes: number): string {
    const { bytes } = this;
    return `${bytes.length} ${bytes.toString('latin1', 0, edgeBytes)}${bytes.toString('latin1', bytes.length - edgeBytes)}`;
  }

  get isBlank(): boolean {
    return !OPENS_VISIBLY.test(this.bytes.toString('latin1', 0, OPENING_BYTES)) && this.value.trim() === '';
  }

  override toJSON(): string {
    setAside?.push(this.bytes);
    return setAside ? STAND_IN : this.value;
  }
}

/** Like `stringifyExact`, but into bytes, where those of each `LongText` are copied as they are. */
export function encodeJson(value: Json): Buffer {
  const texts: Buffer[] = [];
  setAside = texts;
  try {
    const json = stringifyExact(value);
    if (texts.length === 0) return Buffer.from(json);
    const pieces: Buffer[] = [];
    for (const [index, between] of json.split(`"${STAND_IN}"`).entries()) {
      if (index > 0) pieces.push(texts[index - 1] as Buffer);
      pieces.push(Buffer.from(between));
    }
    return Buffer.concat(pieces);
  } finally {
    setAside = undefined;
  }
}

const DEFERRED = Symbol('deferred');

interface Holder {
  [DEFERRED]?: { key: string; text: LongText };
}

const DECODE_ON_READ: PropertyDescriptor = {
  enumerable: true,
  get(this: Holder) {
    return this[DEFERRED]?.text.value;
  },
};

/** Gives an object a member that reads as a plain string. Only one member of each object can wait like this. */
export function deferText(holder: object, key: string, text: LongText): void {
  if (DEFERRED in holder) {
    Object.defineProperty(holder, key, { value: text.value, enumerable: true });
    return;
  }
  Object.defineProperty(holder, DEFERRED, { value: { key, text } });
  Object.defineProperty(holder, key, DECODE_ON_READ);
}

/** What `deferText` put there, for code that can do without reading it. */
export function deferredText(holder: object, key: string): LongText | undefined {
  const deferred = (holder as Holder)[DEFERRED];
  return deferred?.key === key ? deferred.text : undefined;
}
