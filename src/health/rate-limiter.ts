// The limits that the config sets for a provider: requests and tokens a minute, and requests at once.
import { BoundedMap } from '../base/bounded-map';
import { type Clock, waitFor } from '../base/clock';
import { Emitter } from '../base/emitter';
import type { Provider } from '../providers/provider';
import { TokenBucket } from './token-bucket';

/** Ends a request's turn. Told what it really used, it corrects the estimate. */
export type EndTurn = (usedTokens?: number) => void;

/** Called only for a provider with a token limit, since an estimate is a pass over the prompt. */
export type TokenEstimate = () => number;

interface Load {
  requests: TokenBucket;
  tokens: TokenBucket;
  inFlight: number;
}

const MAX_PROVIDERS = 1000;
const NOTHING_TO_END: EndTurn = () => {};

export function isLimited({ config }: Provider): boolean {
  return Boolean(config.ratelimit_max_rpm || config.ratelimit_max_tpm || config.max_concurrent);
}

export class RateLimiter {
  private readonly loads = new BoundedMap<string, Load>(MAX_PROVIDERS);
  private readonly turnEnded = new Emitter();
  private readonly clock: Clock;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  /** 0 when a request may go now, and Infinity when it must wait for another to end. */
  waitMs(provider: Provider, estimate: TokenEstimate): number {
    if (!isLimited(provider)) return 0;
    const { ratelimit_max_rpm: rpm, ratelimit_max_tpm: tpm, max_concurrent: most } = provider.config;
    const { requests, tokens, inFlight } = this.loadOf(provider);
    const now = this.clock.now();
    if (most && inFlight >= most) return Infinity;
    return Math.max(rpm ? requests.waitMs(1, rpm, now) : 0, tpm ? tokens.waitMs(estimate(), tpm, now) : 0);
  }

  /** Nothing when the request may not go now. */
  takeTurn(provider: Provider, estimate: TokenEstimate): EndTurn | undefined {
    if (!isLimited(provider)) return NOTHING_TO_END;
    if (this.waitMs(provider, estimate) > 0) return undefined;
    const { ratelimit_max_rpm: rpm, ratelimit_max_tpm: tpm } = provider.config;
    const load = this.loadOf(provider);
    const estimated = tpm ? estimate() : 0;
    if (rpm) load.requests.take(1, rpm, this.clock.now());
    if (tpm) load.tokens.take(estimated, tpm, this.clock.now());
    load.inFlight++;
    return (usedTokens = estimated) => {
      load.inFlight--;
      if (tpm) load.tokens.take(usedTokens - estimated, tpm, this.clock.now());
      this.turnEnded.emit();
    };
  }

  /** Resolves when one of them may have room, or the signal aborts. Those who waited longest wake first. */
  waitForRoom(providers: Provider[], estimate: TokenEstimate, signal: AbortSignal): Promise<void> {
    const soonest = Math.min(...providers.map((provider) => this.waitMs(provider, estimate)));
    return waitFor((done) => {
      const stopTimer = soonest === Infinity ? undefined : this.clock.after(soonest, done);
      const stopListening = this.turnEnded.on(done);
      return () => {
        stopTimer?.();
        stopListening();
      };
    }, signal);
  }

  /** For a request that has nowhere else to go. Nothing when the signal aborts first. */
  async waitForTurn(
    provider: Provider,
    estimate: TokenEstimate,
    signal: AbortSignal,
  ): Promise<EndTurn | undefined> {
    while (!signal.aborted) {
      const endTurn = this.takeTurn(provider, estimate);
      if (endTurn) return endTurn;
      await this.waitForRoom([provider], estimate, signal);
    }
    return undefined;
  }

  private loadOf({ name }: Provider): Load {
    const load = this.loads.get(name) ?? {
      requests: new TokenBucket(),
      tokens: new TokenBucket(),
      inFlight: 0,
    };
    this.loads.set(name, load);
    return load;
  }
}
