// Who issued which signed reasoning, and the signatures that a client may fail to bring back.
import { BoundedMap } from '../base/bounded-map';
import { digest } from '../base/digest';
import { Emitter } from '../base/emitter';
import type { Seal } from './conversation';
import type { OrderedEvent, ProviderEvent } from './events';

export const MAX_ISSUED_SEALS = 20_000;
export const MAX_KEPT_CALLS = 500;

export type IssuedSeal = Omit<Seal, 'value'> & { issuer: string };

/** The text is never kept: its length and digest find it again in what the client sends back. */
export interface KeptReasoning {
  seal: Seal;
  textStart: number;
  textLength: number;
  textDigest: string;
}

export interface KeptCall {
  callSeal?: Seal;
  /** The sealed reasoning that came between the previous call and this one. */
  reasoning: KeptReasoning[];
}

export class SealLedger {
  readonly issued = new BoundedMap<string, IssuedSeal>(MAX_ISSUED_SEALS);
  readonly kept = new BoundedMap<string, KeptCall>(MAX_KEPT_CALLS);
  readonly added = new Emitter<{ table: 'issued' | 'kept'; key: string }>();
  /** Not stored: after a restart, a conversation pays one failed attempt to learn it again. */
  private readonly refused = new BoundedMap<string, true>(MAX_ISSUED_SEALS);

  lookUp(value: string): IssuedSeal | undefined {
    return this.issued.get(digest(value));
  }

  keptFor(issuer: string, callId: string): KeptCall | undefined {
    return this.kept.size === 0 ? undefined : this.kept.get(digest(`${issuer}\n${callId}`));
  }

  noteRefusal(issuer: string, value: string): void {
    this.refused.set(digest(`${issuer}\n${value}`), true);
  }

  wasRefused(issuer: string, value: string): boolean {
    return this.refused.size > 0 && this.refused.has(digest(`${issuer}\n${value}`));
  }

  /** A function that notes the seals in the events of one answer. */
  recorder(issuer: string): (event: ProviderEvent | OrderedEvent) => void {
    let reasoning: KeptReasoning[] = [];
    let text = '';
    let textStart = 0;
    return (event) => {
      if (event.type === 'reasoning') text += event.text;
      if (event.type === 'reasoning-end') {
        const { seal } = event;
        if (seal) this.issue(issuer, seal);
        if (seal) reasoning.push({ seal, textStart, textLength: text.length, textDigest: digest(text) });
        textStart += text.length;
        text = '';
      }
      if (event.type === 'tool-call' && (event.seal || reasoning.length > 0)) {
        if (event.seal) this.issue(issuer, event.seal);
        this.keep(digest(`${issuer}\n${event.id}`), { callSeal: event.seal, reasoning });
        reasoning = [];
      }
      if (event.type === 'finish' && event.storedAs) {
        this.issue(issuer, { format: 'responses-id', value: event.storedAs });
      }
    };
  }

  private issue(issuer: string, { value, ...seal }: Seal): void {
    const key = digest(value);
    this.issued.set(key, { ...seal, issuer });
    this.added.emit({ table: 'issued', key });
  }

  private keep(key: string, call: KeptCall): void {
    this.kept.set(key, call);
    this.added.emit({ table: 'kept', key });
  }
}
