// Chat has no place for signed reasoning, so Gemini and OpenRouter each added their own.
import { asObject, asString, type JsonObject } from '../../base/json/value';
import type { ReasoningPart, Signature } from '../conversation';

export function readThoughtSignature(holder: JsonObject): Signature | undefined {
  const value = asString(asObject(asObject(holder.extra_content)?.google)?.thought_signature);
  return value ? { format: 'gemini', value } : undefined;
}

export function writeThoughtSignature(signature: Signature | undefined): JsonObject | undefined {
  return signature?.format === 'gemini' ? { google: { thought_signature: signature.value } } : undefined;
}

export function readDetailSignature(detail: JsonObject): Signature | undefined {
  const value = asString(detail.signature) || asString(detail.data);
  if (!value) return undefined;
  const details = { type: detail.type, format: detail.format, id: detail.id, index: detail.index };
  return { format: 'openrouter', value, details, coversText: detail.type === 'reasoning.text' };
}

export function writeDetail({ signature, text }: ReasoningPart): JsonObject[] {
  if (signature?.format !== 'openrouter') return [];
  return [
    {
      ...signature.details,
      ...(signature.coversText ? { text, signature: signature.value } : { data: signature.value }),
    },
  ];
}
