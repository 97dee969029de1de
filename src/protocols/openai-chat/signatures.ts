// Chat has no place for signed reasoning, so Gemini, OpenRouter and Copilot each added their own.
import { asObject, asString, type JsonObject } from '../../base/json/value';
import type { ReasoningPart, Signature } from '../conversation';

export function readThoughtSignature(holder: JsonObject): Signature | undefined {
  const value = asString(asObject(asObject(holder.extra_content)?.google)?.thought_signature);
  return value ? { format: 'gemini', value } : undefined;
}

/** The signature of all of a message's reasoning. */
export function readMessageSignature(message: JsonObject): Signature | undefined {
  const value = asString(message.reasoning_opaque);
  return value ? { format: 'copilot', value } : readThoughtSignature(message);
}

export function readReasoningText(message: JsonObject): string | undefined {
  return (
    asString(message.reasoning_content) || asString(message.reasoning_text) || asString(message.reasoning)
  );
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
