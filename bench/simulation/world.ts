// Three made-up providers, and what goes wrong with them in one working day.
import { HOUR, MINUTE, SECOND } from '../../src/base/clock';
import { CANARY_OUTPUT_TOKENS } from '../../src/dispatch/canaries/canary-request';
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

/** In a `stall`, answers stop after their first token. An outage that `spares tiny` requests hangs all others. */
const TROUBLES = [
  'outage',
  'flaky',
  'hang',
  'rate limit',
  'slowdown',
  'breaks',
  'stall',
  'spares tiny',
] as const;

interface Incident {
  provider: ProviderName;
  trouble: (typeof TROUBLES)[number];
  from: number;
  until: number;
}

const CACHE_LIFE_MS = 5 * MINUTE;
const PREFILL_MS_PER_TOKEN = 0.04;
const ANSWER_TOKENS = 300;
const CANARY_INPUT_TOKENS = 12;
const HARD_QUESTIONS = 0.03;
const HELD_UP_CANARIES = 0.01;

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
  canaries = 0;
  /** The part of the bill that went on canaries. */
  canariesUsd = 0;
  /** How often a provider with no trouble was left while it thought. */
  leftThinking = 0;
  private readonly seed: number;
  private readonly incidents: Incident[];
  private readonly random: Random;
  private readonly caches = new Map<string, { tokens: number; at: number }>();

  constructor(seed: number) {
    this.seed = seed;
    this.incidents = drawIncidents(seededRandom(`incidents ${seed}`));
    this.random = seededRandom(`providers ${seed}`);
  }

  /** Whether some provider had no trouble at all in that time. */
  hadHealthyProvider(from: number, until: number): boolean {
    return PROVIDER_NAMES.some((name) => this.isWell(name, from, until));
  }

  respond(provider: ProviderName, conversation: string, tokens: number, now: number): Reply {
    const error = this.errorAt(provider, now);
    if (error) return error;
    if (this.has(provider, 'hang', now) || this.has(provider, 'spares tiny', now))
      return { waitMs: Infinity };
    const reply = this.answer(provider, conversation, tokens, now);
    if (this.has(provider, 'slowdown', now)) reply.waitMs *= 10;
    if (this.has(provider, 'stall', now)) reply.writingMs = Infinity;
    if (this.has(provider, 'breaks', now)) reply.breaks = this.random() < 0.3;
    const thinkingMs = this.thinkingMs(conversation, tokens);
    if (thinkingMs === 0) return reply;
    const isWell = this.isWell(provider, now, now + reply.waitMs + thinkingMs);
    const onAbandoned = (): void => {
      if (isWell) this.leftThinking++;
    };
    return { ...reply, waitMs: reply.waitMs + thinkingMs, onAbandoned };
  }

  /** Its time varies more than a request's, to put the schedule to the test. */
  respondToCanary(provider: ProviderName, now: number): Reply {
    this.canaries++;
    const error = this.errorAt(provider, now);
    if (error) return error;
    if (this.has(provider, 'hang', now) || this.has(provider, 'stall', now)) return { waitMs: Infinity };
    const { firstTokenMs, price } = PROVIDERS[provider];
    const costUsd = (CANARY_INPUT_TOKENS * price.input + CANARY_OUTPUT_TOKENS * price.output) / 1e6;
    this.billedUsd += costUsd;
    this.canariesUsd += costUsd;
    const slowness = this.has(provider, 'slowdown', now) ? 10 : 1;
    const heldUpMs = this.random() < HELD_UP_CANARIES ? between(this.random, 5, 15) * SECOND : 0;
    return { waitMs: firstTokenMs * logNormal(this.random, 0.5) * slowness + heldUpMs };
  }

  private isWell(provider: ProviderName, from: number, until: number): boolean {
    return !this.incidents.some((one) => one.provider === provider && one.from <= until && one.until >= from);
  }

  private has(provider: ProviderName, trouble: Incident['trouble'], now: number): Incident | undefined {
    return this.incidents.find(
      (one) => one.provider === provider && one.trouble === trouble && one.from <= now && now < one.until,
    );
  }

  private errorAt(provider: ProviderName, now: number): Reply | undefined {
    const isFlaky = this.has(provider, 'flaky', now) && this.random() < 0.4;
    if (isFlaky || this.has(provider, 'outage', now)) return { waitMs: 200, status: 503 };
    const limit = this.has(provider, 'rate limit', now);
    if (!limit) return undefined;
    const retryAfterSeconds = Math.min(30, Math.max(1, Math.floor((limit.until - now) / 1000)));
    return { waitMs: 100, status: 429, retryAfterSeconds };
  }

  /** A hard question is as hard for every provider, and in every setup. */
  private thinkingMs(conversation: string, tokens: number): number {
    const random = seededRandom(`thinking ${this.seed} ${conversation} ${tokens}`);
    return random() < HARD_QUESTIONS ? between(random, 20, 100) * SECOND : 0;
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
