// A reasoning item holds a summary, the reasoning itself, its ciphertext, or only the id that it is stored by.
import { asString, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import type { Quirks } from '../../config/presets/quirks';
import type { ReasoningPart, Seal } from '../conversation';
import { hasMintedId, hasWellFormedId } from './item-ids';

function joinTexts(parts: Json | undefined): string {
  return objectsIn(parts)
    .map((part) => asString(part.text) ?? '')
    .join('');
}

export function readReasoningText(item: JsonObject): string {
  return joinTexts(item.summary) + joinTexts(item.content);
}

export function readSeal(item: JsonObject): Seal | undefined {
  const ciphertext = asString(item.encrypted_content);
  const id = hasMintedId(item) ? undefined : asString(item.id);
  if (ciphertext) return { format: 'responses', value: ciphertext, details: { id } };
  if (!id) return undefined;
  return { format: 'responses-id', value: id, coversText: joinTexts(item.content) !== '' };
}

/**
 * An item that Turnout wrote may carry any provider's seal, and only the ledger knows whose. Under another
 * protocol's format, one that the ledger has forgotten is dropped instead of tried on a Responses provider.
 */
export function readReturnedReasoning(item: JsonObject): ReasoningPart {
  const seal = readSeal(item);
  const returned: Seal | undefined =
    seal && hasMintedId(item) ? { format: 'anthropic-thinking', value: seal.value } : seal;
  return { type: 'reasoning', text: readReasoningText(item), seal: returned, wire: item };
}

export function writeSummary(text: string): JsonObject[] {
  return text === '' ? [] : [{ type: 'summary_text', text }];
}

/** What a client gets as `encrypted_content`. The ledger alone brings back the other kinds. */
export function carriedValue(seal: Seal | undefined): string | undefined {
  return seal?.format === 'gemini' || seal?.format === 'responses-id' ? undefined : seal?.value;
}

/** OpenAI rejects reasoning in the clear, so that goes only to its issuer and to those that demand it. */
export function writeReturnedReasoning({ text, seal, wire }: ReasoningPart, quirks: Quirks): JsonObject[] {
  if (seal && wire) return [wire];
  if (seal?.format === 'responses') {
    const id = seal.details && hasWellFormedId(seal.details) ? seal.details.id : undefined;
    return [{ type: 'reasoning', id, summary: writeSummary(text), encrypted_content: seal.value }];
  }
  const isWanted = seal?.coversText || quirks.requiresReasoning;
  if (!isWanted || text === '') return [];
  const id = seal?.coversText ? seal.value : undefined;
  return [{ type: 'reasoning', id, summary: [], content: [{ type: 'reasoning_text', text }] }];
}

/** Without storage, a provider has nothing to find under such an item's id. */
export function isOnlyReference(item: JsonObject): boolean {
  return item.type === 'reasoning' && !item.encrypted_content && joinTexts(item.content) === '';
}
