import { asString, type JsonObject } from '../../base/json/value';
import type { Seal } from '../conversation';

/** The seal of a `thinking` or `redacted_thinking` block. An empty signature is none. */
export function readSeal(block: JsonObject): Seal | undefined {
  if (block.type === 'redacted_thinking') {
    const value = asString(block.data);
    return value ? { format: 'anthropic-redacted', value } : undefined;
  }
  const value = asString(block.signature);
  return value ? { format: 'anthropic-thinking', value, coversText: true } : undefined;
}

/** Another protocol's seal rides in the signature, and the ledger knows it again when it comes back. */
export function sealForClient(seal: Seal | undefined): Seal | undefined {
  return seal?.format === 'gemini' || seal?.format === 'responses-id' ? undefined : seal;
}

export function writeThinkingBlock(text: string, seal: Seal | undefined): JsonObject {
  if (seal?.format === 'anthropic-redacted') return { type: 'redacted_thinking', data: seal.value };
  return { type: 'thinking', thinking: text, signature: seal?.value ?? '' };
}
