import { asObject, type JsonObject, objectsIn } from '../../base/json/value';
import type { ProviderEvent } from '../events';

const FIELDS = { text: 'content', reasoning: 'reasoning_content' } as const;
const NEEDS_NO_DECODING = /^[ !#-[\]-\uffff]*$/;
/** Some providers put something new in every chunk. */
const MAX_USELESS_FORMS = 4;

interface Form {
  type: keyof typeof FIELDS;
  before: string;
  after: string;
}

function decode(literal: string): string | undefined {
  if (NEEDS_NO_DECODING.test(literal)) return literal;
  try {
    return JSON.parse(`"${literal}"`);
  } catch {
    return undefined;
  }
}

/** Nothing unless the chunk is about one delta and no more. */
function soleDelta(chunk: JsonObject): JsonObject | undefined {
  const choices = objectsIn(chunk.choices);
  const delta = asObject(choices[0]?.delta);
  const saysMore = choices.length > 1 || choices[0]?.finish_reason || delta?.tool_calls;
  return saysMore || chunk.usage || chunk.x_groq ? undefined : delta;
}

/** The same string may stand elsewhere in a chunk, so its place is proved by putting other text there. */
function holdsText({ type, before, after }: Form, otherText: string): boolean {
  try {
    return soleDelta(JSON.parse(before + otherText + after))?.[FIELDS[type]] === otherText;
  } catch {
    return false;
  }
}

/** Most chunks differ from the one before in their text alone, and then need no parsing. */
export class TextChunks {
  private form?: Form;
  private uselessForms = 0;

  /** Nothing for a chunk of another form, which must be parsed. */
  read(data: string): ProviderEvent | undefined {
    if (!this.form) return undefined;
    const { type, before, after } = this.form;
    const end = data.length - after.length;
    // Comparing slices is several times as fast as `startsWith`.
    const fits = end > before.length && data.slice(0, before.length) === before && data.slice(end) === after;
    const text = fits && decode(data.slice(before.length, end));
    if (!text) return undefined;
    this.uselessForms = 0;
    return { type, text };
  }

  /** Must hear of every parsed chunk. `event` is its only one, and absent if it had others or was repaired. */
  learn(data: string, event: ProviderEvent | undefined): void {
    this.form = undefined;
    if (event?.type !== 'text' && event?.type !== 'reasoning') return;
    if (this.uselessForms++ >= MAX_USELESS_FORMS) return;
    const literal = JSON.stringify(event.text);
    const start = data.lastIndexOf(literal);
    if (start === -1) return;
    const form = {
      type: event.type,
      before: data.slice(0, start + 1),
      after: data.slice(start + literal.length - 1),
    };
    if (holdsText(form, event.text === '?' ? '!' : '?')) this.form = form;
  }
}
