import { setTimeout as delay } from 'node:timers/promises';
import { BoundedMap } from '../../base/bounded-map';
import { type Clock, HOUR, MINUTE, SECOND } from '../../base/clock';
import { Emitter } from '../../base/emitter';
import { codeOf } from '../../base/thrown';
import { NO_PRESET } from '../../config/presets';
import { isLoopback } from '../../config/values/loopback';
import { RefusedCall } from '../fetch-whole';
import { describeConnectionError } from '../network/connection-error';
import type { Listing, Provider } from '../provider';
import { signInAdviceIn, signInFaultIn } from '../sign-in/sign-in-fault';
import type { Transport } from '../transport';
import { listModels } from './list-models';

export interface DiscoveryServices {
  clock: Clock;
  transportFor(provider: Provider): Transport;
  secrets: { areIn(text: string): boolean };
}

interface Inquiry {
  at: number;
  isRepeat: boolean;
  /** Set while the provider is being asked. */
  running?: Promise<void>;
  setback?: InquirySetback;
}

/** Why a provider gave no list of models. */
export interface InquirySetback {
  kind: 'unreachable' | 'key' | 'other';
  reason: string;
  at: number;
}

export const MAX_LISTINGS = 100;
/** How old a list may be when it lacks what a request needs. */
export const RECHECK_MS = 30 * SECOND;

const MAX_SETTLING_MS = 0.3 * SECOND;

function isNearby({ preset, baseUrl }: Provider): boolean {
  return (
    preset.local || (preset === NO_PRESET && URL.canParse(baseUrl) && isLoopback(new URL(baseUrl).hostname))
  );
}

function describeProblem(error: unknown): string {
  if (!(error instanceof RefusedCall)) return describeConnectionError(error as Error);
  const { status, headers, text } = error.response;
  if (status === 401 || status === 403 || (status === 400 && /api.?key/i.test(text)))
    return signInFaultIn(headers) ?? `${signInAdviceIn(headers) ?? 'The key was refused'} (HTTP ${status})`;
  return `It gave no list of models (HTTP ${status}). Check "base_url", or name them under "models"`;
}

function kindOfSetback(error: unknown): InquirySetback['kind'] {
  if (error instanceof RefusedCall) return error.response.status === 401 ? 'key' : 'other';
  return (codeOf(error) ?? codeOf((error as Error).cause)) ? 'unreachable' : 'other';
}

/** Each provider's own list of models. It has no timer: use of the proxy is what keeps the lists fresh. */
export class Discovery {
  readonly changed = new Emitter();
  /** A provider has given a list that differs from the known one. Gives its fingerprint. */
  readonly fetched = new Emitter<string>();
  /** An inquiry has ended, well or not. */
  readonly inquired = new Emitter();
  /** By fingerprint, since another key or address may have other models. */
  readonly listings = new BoundedMap<string, Listing>(MAX_LISTINGS);
  /** Set for a moment while servers on this machine are first asked: their lists decide how they are spoken to. */
  settling?: Promise<void>;
  private readonly inquiries = new BoundedMap<string, Inquiry>(MAX_LISTINGS);
  private readonly closing = new AbortController();
  private readonly services: DiscoveryServices;

  constructor(services: DiscoveryServices) {
    this.services = services;
  }

  /** Why its last inquiry failed. */
  problemOf(provider: Provider): string | undefined {
    return this.setbackOf(provider)?.reason;
  }

  setbackOf(provider: Provider): InquirySetback | undefined {
    return this.inquiries.get(provider.fingerprint)?.setback;
  }

  /** Asks the providers whose lists are older than that, and gives the inquiries under way. They never reject. */
  refresh(providers: Iterable<Provider>, maxAgeMs?: number): Promise<void>[] {
    const now = this.services.clock.now();
    return [...providers].flatMap((provider) => {
      if (provider.unavailable || provider.preset.noModelList) return [];
      const last = this.inquiries.get(provider.fingerprint);
      const lifetime = maxAgeMs ?? (provider.preset.local || last?.setback ? 5 * MINUTE : HOUR);
      if (last && (last.running || now - last.at < lifetime)) return last.running ?? [];
      const inquiry: Inquiry = { at: now, isRepeat: last !== undefined };
      this.inquiries.set(provider.fingerprint, inquiry);
      inquiry.running = this.inquire(provider, inquiry).finally(() => {
        inquiry.running = undefined;
        this.inquired.emit();
      });
      if (!last && !this.listings.has(provider.fingerprint) && isNearby(provider))
        this.settleAfter(inquiry.running);
      return inquiry.running;
    });
  }

  /** The inquiries under way at providers that have no list yet. */
  firstInquiries(providers: Provider[]): Promise<void>[] {
    const isFirst = ({ fingerprint }: Provider): boolean =>
      !this.listings.has(fingerprint) && this.inquiries.get(fingerprint)?.isRepeat !== true;
    return this.refresh(providers.filter(isFirst));
  }

  /** False when it was known already. */
  remember(fingerprint: string, listing: Listing): boolean {
    const known = this.listings.get(fingerprint);
    if (known && JSON.stringify([...known]) === JSON.stringify([...listing])) return false;
    this.listings.set(fingerprint, listing);
    this.changed.emit();
    return true;
  }

  close(): void {
    this.closing.abort();
  }

  private settleAfter(inquiry: Promise<void>): void {
    const limit = delay(MAX_SETTLING_MS, undefined, { ref: false });
    const settling = Promise.all([this.settling, Promise.race([inquiry, limit])]).then(() => {
      if (this.settling === settling) this.settling = undefined;
    });
    this.settling = settling;
  }

  /** A failure leaves the last list in place, and says nothing about the provider's health. */
  private async inquire(provider: Provider, inquiry: Inquiry): Promise<void> {
    const { services } = this;
    // A signal of its own, since Node warns of a leak when many calls listen to one.
    const signal = AbortSignal.any([this.closing.signal]);
    for (const credential of provider.credentials) {
      try {
        const listing = await listModels(provider, credential, services.transportFor(provider), signal);
        const withoutEchoedKeys = [...listing].filter(([id]) => !services.secrets.areIn(id));
        inquiry.setback = undefined;
        if (this.remember(provider.fingerprint, new Map(withoutEchoedKeys)))
          this.fetched.emit(provider.fingerprint);
        return;
      } catch (error) {
        inquiry.setback = { kind: kindOfSetback(error), reason: describeProblem(error), at: inquiry.at };
        const mayBeTheKey = error instanceof RefusedCall && error.response.status !== 404;
        if (!mayBeTheKey) return;
      }
    }
  }
}
