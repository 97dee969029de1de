// Chat has no place for signed reasoning, so Gemini and OpenRouter each added their own.
import { asObject, asString, type JsonObject } from '../../base/json/value';
import type { ReasoningPart, Seal } from '../conversation';

export function readThoughtSignature(holder: JsonObject): Seal | undefined {
  const value = asString(asObject(asObject(holder.extra_content)?.google)?.thought_signature);
  return value ? { format: 'gemini', value } : undefined;
}

export function writeThoughtSignature(seal: Seal | undefined): JsonObject | undefined {
  return seal?.format === 'gemini' ? { google: { thought_signature: seal.value } } : undefined;
}

export function readDetailSeal(detail: JsonObject): Seal | undefined {
  const value = asString(detail.signature) || asString(detail.data);
  if (!value) return undefined;
  const details = { type: detail.type, format: detail.format, id: detail.id, index: detail.index };
  return { format: 'openrouter', value, details, coversText: detail.type === 'reasoning.text' };
}

export function writeDetail({ seal, text }: ReasoningPart): JsonObject[] {
  if (seal?.format !== 'openrouter') return [];
  return [{ ...seal.details, ...(seal.coversText ? { text, signature: seal.value } : { data: seal.value }) }];
}
