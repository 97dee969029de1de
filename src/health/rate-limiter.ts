// The limits that the config sets for a provider: requests and tokens a minute, and requests at once.
import { BoundedMap } from '../base/bounded-map';
import { type Cancel, type Clock, waitFor } from '../base/clock';
import type { Provider } from '../providers/provider';
import { TokenBucket } from './token-bucket';

/** Ends a request's turn. Told what it really used, it corrects the estimate. */
export type EndTurn = (usedTokens?: number) => void;

/**
 * Called only for a provider with a token limit, since an estimate is a pass over the prompt. Each request has
 * its own, by which its place in a line is known.
 */
export type TokenEstimate = () => number;

interface Place {
  provider: Provider;
  estimate: TokenEstimate;
  wake(): void;
  leave(): void;
}

interface Load {
  requests: TokenBucket;
  tokens: TokenBucket;
  inFlight: number;
  /** First come, first served: small requests would otherwise keep a large one waiting for ever. */
  line: Place[];
  stopTimer?: Cancel;
}

const MAX_PROVIDERS = 1000;
const NOTHING_TO_END: EndTurn = () => {};

export function isLimited({ config }: Provider): boolean {
  return Boolean(config.ratelimit_max_rpm || config.ratelimit_max_tpm || config.max_concurrent);
}

export class RateLimiter {
  private readonly loads = new BoundedMap<string, Load>(MAX_PROVIDERS);
  private readonly clock: Clock;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  /** 0 when a request may go now, and Infinity when it must wait for another request. */
  waitMs(provider: Provider, estimate: TokenEstimate): number {
    if (!isLimited(provider)) return 0;
    const { ratelimit_max_rpm: rpm, ratelimit_max_tpm: tpm, max_concurrent: most } = provider.config;
    const { requests, tokens, inFlight, line } = this.loadOf(provider);
    const now = this.clock.now();
    const isBehindAnother = line[0] !== undefined && line[0].estimate !== estimate;
    if (isBehindAnother || (most && inFlight >= most)) return Infinity;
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
    load.line[0]?.leave();
    return (usedTokens = estimated) => {
      load.inFlight--;
      if (tpm) load.tokens.take(usedTokens - estimated, tpm, this.clock.now());
      this.callNext(load);
    };
  }

  /** Joins each provider's line. Resolves when it is first in one that has room, or the signal aborts. */
  async waitForRoom(providers: Provider[], estimate: TokenEstimate, signal: AbortSignal): Promise<void> {
    const loads = new Map(providers.map((provider) => [this.loadOf(provider), provider]));
    const leave = (): void => {
      for (const load of loads.keys()) load.line = load.line.filter((place) => place.leave !== leave);
      for (const load of loads.keys()) this.callNext(load);
    };
    await waitFor((wake) => {
      for (const [load, provider] of loads) load.line.push({ provider, estimate, wake, leave });
      queueMicrotask(() => {
        for (const load of loads.keys()) this.callNext(load);
      });
      return () => {};
    }, signal);
    // The caller takes its turn at once, which ends its places. If it has gone elsewhere, they must not block the line.
    setImmediate(leave);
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

  private callNext(load: Load): void {
    load.stopTimer?.();
    const [first] = load.line;
    if (!first) return;
    const waitMs = this.waitMs(first.provider, first.estimate);
    if (waitMs === 0) first.wake();
    else if (waitMs < Infinity) load.stopTimer = this.clock.after(waitMs, () => this.callNext(load));
  }

  private loadOf({ name }: Provider): Load {
    const load = this.loads.get(name) ?? {
      requests: new TokenBucket(),
      tokens: new TokenBucket(),
      inFlight: 0,
      line: [],
    };
    this.loads.set(name, load);
    return load;
  }
}
