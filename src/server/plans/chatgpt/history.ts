// What another model added to a thread is all that Turnout ever changes in a request to the plan.
import type { JsonDocument } from '../../../base/json/document';
import { type ArrayItem, splicePieces } from '../../../base/json/splice';
import { asObject, asString, type JsonObject, objectsIn } from '../../../base/json/value';
import { hasForeignId, hasMintedId } from '../../../protocols/openai-responses/item-ids';
import type { SignatureLedger } from '../../../protocols/signature-ledger';

/** `unknown`: from before Turnout, or so old that the ledger has forgotten it. */
type Origin = 'plan' | 'other' | 'unknown';

export class PlanHistory {
  private readonly document: JsonDocument;
  private readonly items: JsonObject[];
  /** Of each item that is reasoning. */
  private readonly origins: (Origin | undefined)[];

  constructor(document: JsonDocument, ledger: SignatureLedger, issuer: string) {
    const originOf = (item: JsonObject): Origin => {
      const ciphertext = asString(item.encrypted_content);
      if (!ciphertext || hasMintedId(item) || objectsIn(item.content).length > 0) return 'other';
      const issued = ledger.lookUp(ciphertext);
      if (!issued) return 'unknown';
      return issued.issuer === issuer ? 'plan' : 'other';
    };
    const { input } = document.value;
    this.document = document;
    this.items = Array.isArray(input) ? input.map((item) => asObject(item) ?? {}) : [];
    this.origins = this.items.map((item) => (item.type === 'reasoning' ? originOf(item) : undefined));
  }

  /** Whether the user has spoken since the model last did. */
  get endsInPrompt(): boolean {
    const last = this.items.findLast(({ role }) => role !== 'developer' && role !== 'system');
    return last === undefined || last.role === 'user';
  }

  get hasUnknownReasoning(): boolean {
    return this.origins.includes('unknown');
  }

  /** Codex's own bytes, unless the thread holds what the plan would refuse. */
  body(keepsUnknownReasoning: boolean): Buffer[] {
    const sent: ArrayItem[] = [];
    let followsLostReasoning = false;
    for (const [keep, item] of this.items.entries()) {
      const origin = this.origins[keep];
      if (origin)
        followsLostReasoning = origin === 'other' || (origin === 'unknown' && !keepsUnknownReasoning);
      if (origin && followsLostReasoning) continue;
      const isModels = item.role === 'assistant' || String(item.type).endsWith('_call');
      if (!isModels && !origin) followsLostReasoning = false;
      const losesId = isModels && (followsLostReasoning || hasMintedId(item) || hasForeignId(item));
      sent.push(losesId ? { value: { ...item, id: undefined } } : { keep });
    }
    const isUnchanged = sent.length === this.items.length && sent.every((item) => 'keep' in item);
    return splicePieces(this.document, isUnchanged ? [] : [{ path: ['input'], items: sent }]);
  }
}
