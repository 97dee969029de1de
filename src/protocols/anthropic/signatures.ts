import { asString, type JsonObject } from '../../base/json/value';
import type { Signature } from '../conversation';

/** The signature of a `thinking` or `redacted_thinking` block. An empty signature is none. */
export function readSignature(block: JsonObject): Signature | undefined {
  if (block.type === 'redacted_thinking') {
    const value = asString(block.data);
    return value ? { format: 'anthropic-redacted', value } : undefined;
  }
  const value = asString(block.signature);
  return value ? { format: 'anthropic-thinking', value, coversText: true } : undefined;
}

/** Another protocol's signature rides in the signature, and the ledger knows it again when it comes back. */
export function signatureForClient(signature: Signature | undefined): Signature | undefined {
  return signature?.format === 'gemini' || signature?.format === 'responses-id' ? undefined : signature;
}

export function writeThinkingBlock(text: string, signature: Signature | undefined): JsonObject {
  if (signature?.format === 'anthropic-redacted') return { type: 'redacted_thinking', data: signature.value };
  return { type: 'thinking', thinking: text, signature: signature?.value ?? '' };
}
