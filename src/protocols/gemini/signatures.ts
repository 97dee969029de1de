import { asString, type JsonObject } from '../../base/json/value';
import type { Signature } from '../conversation';
import { field } from './fields';

export function readSignature(part: JsonObject): Signature | undefined {
  const value = asString(field(part, 'thoughtSignature'));
  return value ? { format: 'gemini', value } : undefined;
}

/** Clients decode this field as bytes, so other vendors' signatures stay out of it. The ledger keeps those. */
export function ownValue(signature: Signature | undefined): string | undefined {
  return signature?.format === 'gemini' ? signature.value : undefined;
}

export function withSignature(part: JsonObject, value: string | undefined): JsonObject {
  return { ...part, thought_signature: undefined, thoughtSignature: value };
}

/** Reasoning that has no part of its own to be signed on signs the next part, or else an empty text. */
export class SignaturePlacer {
  private waiting?: string;

  /** The parts that can't wait any longer. */
  hold(signature: Signature | undefined): JsonObject[] {
    const value = ownValue(signature);
    if (!value) return [];
    const earlier = this.flush();
    this.waiting = value;
    return earlier;
  }

  place(part: JsonObject, own?: Signature): JsonObject[] {
    const value = ownValue(own);
    if (value) return [...this.flush(), withSignature(part, value)];
    const placed = withSignature(part, this.waiting);
    this.waiting = undefined;
    return [placed];
  }

  flush(): JsonObject[] {
    return this.waiting ? this.place({ text: '' }) : [];
  }
}
