// Who issued which signed reasoning, and the signatures that a client may fail to bring back.
import { BoundedMap } from '../base/bounded-map';
import { digest } from '../base/digest';
import { Emitter } from '../base/emitter';
import { GrowingText } from '../base/growing-text';
import { asString } from '../base/json/value';
import type { Signature } from './conversation';
import type { Finish, OrderedEvent, ProviderEvent, Said } from './events';

export const MAX_ISSUED_SIGNATURES = 20_000;
export const MAX_KEPT_CALLS = 500;

export type IssuedSignature = Omit<Signature, 'value'> & { issuer: string };

// The next two are stored as they are, so their fields keep the names of format 1: a seal is a signature.

/** The text is never kept: its length and digest find it again in what the client sends back. */
export interface KeptReasoning {
  seal: Signature;
  textStart: number;
  textLength: number;
  textDigest: string;
}

export interface KeptCall {
  callSeal?: Signature;
  /** The signed reasoning that came between the previous call and this one. */
  reasoning: KeptReasoning[];
}

function phaseKey(issuer: string, { text, hasCalls }: Said): string {
  return `${issuer}\n${hasCalls}\n${text.trim()}`;
}

export class SignatureLedger {
  readonly issued = new BoundedMap<string, IssuedSignature>(MAX_ISSUED_SIGNATURES);
  readonly kept = new BoundedMap<string, KeptCall>(MAX_KEPT_CALLS);
  readonly added = new Emitter<{ table: 'issued' | 'kept'; key: string }>();
  /** Not stored: after a restart, a conversation pays one failed attempt to learn it again. */
  private readonly refused = new BoundedMap<string, true>(MAX_ISSUED_SIGNATURES);

  lookUp(value: string): IssuedSignature | undefined {
    return this.issued.get(digest(value));
  }

  keptFor(issuer: string, callId: string): KeptCall | undefined {
    return this.kept.size === 0 ? undefined : this.kept.get(digest(`${issuer}\n${callId}`));
  }

  phaseOf(issuer: string, said: Said): string | undefined {
    return asString(this.lookUp(phaseKey(issuer, said))?.details?.phase);
  }

  noteRefusal(issuer: string, value: string): void {
    this.refused.set(digest(`${issuer}\n${value}`), true);
  }

  wasRefused(issuer: string, value: string): boolean {
    return this.refused.size > 0 && this.refused.has(digest(`${issuer}\n${value}`));
  }

  /** A function that notes the signatures in the events of one answer. */
  recorder(issuer: string): (event: ProviderEvent | OrderedEvent) => void {
    let reasoning: KeptReasoning[] = [];
    let unsigned: GrowingText | undefined;
    let textStart = 0;
    let lastCall: { key: string; kept: KeptCall } | undefined;
    return (event) => {
      if (event.type === 'reasoning') {
        unsigned ??= new GrowingText();
        unsigned.add(event.text);
      } else if (event.type === 'reasoning-end' && event.signature) {
        const text = unsigned?.take() ?? '';
        this.issue(issuer, event.signature);
        reasoning.push({
          seal: event.signature,
          textStart,
          textLength: text.length,
          textDigest: digest(text),
        });
        textStart += text.length;
      } else if (event.type === 'tool-call') {
        if (event.signature) this.issue(issuer, event.signature);
        lastCall = { key: `${issuer}\n${event.id}`, kept: { callSeal: event.signature, reasoning } };
        if (event.signature || reasoning.length > 0) this.keep(digest(lastCall.key), lastCall.kept);
        reasoning = [];
      } else if (event.type === 'finish') {
        // Some providers sign their reasoning only after the calls.
        if (lastCall && reasoning.length > 0) {
          const { key, kept } = lastCall;
          this.keep(digest(key), { ...kept, reasoning: [...kept.reasoning, ...reasoning] });
        }
        this.noteEnding(issuer, event);
      }
    };
  }

  private noteEnding(issuer: string, { storedAs, phase }: Finish): void {
    const format = 'responses-id';
    if (storedAs) this.issue(issuer, { format, value: storedAs });
    if (phase) this.issue(issuer, { format, value: phaseKey(issuer, phase), details: { phase: phase.name } });
  }

  private issue(issuer: string, { value, ...signature }: Signature): void {
    const key = digest(value);
    this.issued.set(key, { ...signature, issuer });
    this.added.emit({ table: 'issued', key });
  }

  private keep(key: string, call: KeptCall): void {
    this.kept.set(key, call);
    this.added.emit({ table: 'kept', key });
  }
}
