// A reasoning item holds a summary, the reasoning itself, its ciphertext, or only the id that it is stored by.
import { asString, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import type { Quirks } from '../../config/presets/quirks';
import type { ReasoningPart, Signature } from '../conversation';
import { hasMintedId, hasWellFormedId } from './item-ids';

function joinTexts(parts: Json | undefined): string {
  return objectsIn(parts)
    .map((part) => asString(part.text) ?? '')
    .join('');
}

export function readReasoningText(item: JsonObject): string {
  return joinTexts(item.summary) + joinTexts(item.content);
}

export function readSignature(item: JsonObject): Signature | undefined {
  const ciphertext = asString(item.encrypted_content);
  const id = hasMintedId(item) ? undefined : asString(item.id);
  if (ciphertext) return { format: 'responses', value: ciphertext, details: { id } };
  if (!id) return undefined;
  return { format: 'responses-id', value: id, coversText: joinTexts(item.content) !== '' };
}

/**
 * An item that Turnout wrote may carry any provider's signature, and only the ledger knows whose. Under another
 * protocol's format, one that the ledger has forgotten is dropped instead of tried on a Responses provider.
 */
export function readReturnedReasoning(item: JsonObject): ReasoningPart {
  const signature = readSignature(item);
  const returned: Signature | undefined =
    signature && hasMintedId(item) ? { format: 'anthropic-thinking', value: signature.value } : signature;
  return { type: 'reasoning', text: readReasoningText(item), signature: returned, wire: item };
}

export function writeSummary(text: string): JsonObject[] {
  return text === '' ? [] : [{ type: 'summary_text', text }];
}

/** What a client gets as `encrypted_content`. The ledger alone brings back the other kinds. */
export function carriedValue(signature: Signature | undefined): string | undefined {
  return signature?.format === 'gemini' || signature?.format === 'responses-id'
    ? undefined
    : signature?.value;
}

/** OpenAI rejects reasoning in the clear, so that goes only to its issuer and to those that demand it. */
export function writeReturnedReasoning(
  { text, signature, wire }: ReasoningPart,
  quirks: Quirks,
): JsonObject[] {
  if (signature && wire) return [wire];
  if (signature?.format === 'responses') {
    const id = signature.details && hasWellFormedId(signature.details) ? signature.details.id : undefined;
    return [{ type: 'reasoning', id, summary: writeSummary(text), encrypted_content: signature.value }];
  }
  const isWanted = signature?.coversText || quirks.requiresReasoning;
  if (!isWanted || text === '') return [];
  const id = signature?.coversText ? signature.value : undefined;
  return [{ type: 'reasoning', id, summary: [], content: [{ type: 'reasoning_text', text }] }];
}

/** Without storage, a provider has nothing to find under such an item's id. */
export function isOnlyReference(item: JsonObject): boolean {
  return item.type === 'reasoning' && !item.encrypted_content && joinTexts(item.content) === '';
}
