// Three made-up providers, and what goes wrong with them in one working day.
import { HOUR, MINUTE } from '../../src/base/clock';
import { between, logNormal, type Random, seededRandom } from './random';
import type { Reply } from './simulated-engine';

export const DAY_MS = 8 * HOUR;

/** Prices are USD per million tokens. */
export const PROVIDERS = {
  premium: { firstTokenMs: 1500, price: { input: 3, cached_input: 0.3, output: 15 } },
  quick: { firstTokenMs: 600, price: { input: 2, cached_input: 0.5, output: 8 } },
  budget: { firstTokenMs: 2500, price: { input: 0.3, cached_input: 0.06, output: 1.2 } },
};

export type ProviderName = keyof typeof PROVIDERS;
export const PROVIDER_NAMES = Object.keys(PROVIDERS) as ProviderName[];

const TROUBLES = ['outage', 'flaky', 'hang', 'rate limit', 'slowdown', 'breaks'] as const;

interface Incident {
  provider: ProviderName;
  trouble: (typeof TROUBLES)[number];
  from: number;
  until: number;
}

const CACHE_LIFE_MS = 5 * MINUTE;
const PREFILL_MS_PER_TOKEN = 0.04;
const ANSWER_TOKENS = 300;

/** Each provider has each trouble once, for 2 to 20 minutes. They may overlap. */
function drawIncidents(random: Random): Incident[] {
  return PROVIDER_NAMES.flatMap((provider) =>
    TROUBLES.map((trouble) => {
      const from = between(random, 0, DAY_MS);
      return { provider, trouble, from, until: from + between(random, 2, 20) * MINUTE };
    }),
  );
}

/** Times count from the start of the day. */
export class World {
  /** A provider bills for every answer that it begins, also a cancelled or a broken one. */
  billedUsd = 0;
  private readonly incidents: Incident[];
  private readonly random: Random;
  private readonly caches = new Map<string, { tokens: number; at: number }>();

  constructor(seed: number) {
    this.incidents = drawIncidents(seededRandom(`incidents ${seed}`));
    this.random = seededRandom(`providers ${seed}`);
  }

  /** Whether some provider had no trouble at all in that time. */
  hadHealthyProvider(from: number, until: number): boolean {
    const troubled = this.incidents.filter((incident) => incident.from <= until && incident.until >= from);
    return PROVIDER_NAMES.some((name) => troubled.every(({ provider }) => provider !== name));
  }

  respond(provider: ProviderName, conversation: string, tokens: number, now: number): Reply {
    const during = (trouble: Incident['trouble']): Incident | undefined =>
      this.incidents.find(
        (one) => one.provider === provider && one.trouble === trouble && one.from <= now && now < one.until,
      );
    if (during('outage') || (during('flaky') && this.random() < 0.4)) return { waitMs: 200, status: 503 };
    if (during('hang')) return { waitMs: Infinity };
    const limit = during('rate limit');
    if (limit) {
      const retryAfterSeconds = Math.min(30, Math.max(1, Math.floor((limit.until - now) / 1000)));
      return { waitMs: 100, status: 429, retryAfterSeconds };
    }
    const reply = this.answer(provider, conversation, tokens, now);
    if (during('slowdown')) reply.waitMs *= 10;
    return { ...reply, breaks: during('breaks') !== undefined && this.random() < 0.3 };
  }

  private answer(provider: ProviderName, conversation: string, tokens: number, now: number): Reply {
    const { firstTokenMs, price } = PROVIDERS[provider];
    const cache = this.caches.get(`${provider} ${conversation}`);
    const cached = cache && now - cache.at < CACHE_LIFE_MS ? Math.min(cache.tokens, tokens) : 0;
    this.caches.set(`${provider} ${conversation}`, { tokens, at: now });
    const fresh = tokens - cached;
    this.billedUsd +=
      (fresh * price.input + cached * price.cached_input + ANSWER_TOKENS * price.output) / 1e6;
    return {
      waitMs: firstTokenMs * logNormal(this.random, 0.35) + fresh * PREFILL_MS_PER_TOKEN,
      writingMs: 5000,
      usage: {
        prompt_tokens: tokens,
        completion_tokens: ANSWER_TOKENS,
        prompt_tokens_details: { cached_tokens: cached },
      },
    };
  }
}
