import { BoundedMap } from '../base/bounded-map';
import { type Clock, MINUTE } from '../base/clock';
import type { ClientRequest } from '../protocols/protocol';
import type { Target } from '../providers/target';
import { conversationKeys, stageOf } from './conversation-key';

interface LastAnswer {
  targetId: string;
  at: number;
  inputTokens?: number;
  hasBroken?: boolean;
}

/** What a conversation's past means for its next request. Each is a `provider/model`. */
export interface History {
  /** Its last answer broke off, so the retry should go elsewhere. */
  brokeAt?: string;
  /** It is waiting for the results of its own tool calls. */
  loopingAt?: string;
  /** Its prompt cache holds the conversation so far. */
  warmAt?: string;
  warmTokens?: number;
}

/** One request's place in the memory. */
export interface Thread {
  keys: string[];
  history: History;
}

export const NO_HISTORY: History = {};

const MAX_REMEMBERED = 5000;
const BREAK_MEMORY_MS = 5 * MINUTE;
/** The shortest life of the big providers' prompt caches. */
const CACHE_LIFE_MS = 5 * MINUTE;

/** Which target last answered each conversation. It holds hashes, never text. */
export class Conversations {
  private readonly lastAnswers = new BoundedMap<string, LastAnswer>(MAX_REMEMBERED);
  private readonly clock: Clock;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  find(agent: string, request: ClientRequest): Thread {
    const keys = conversationKeys(agent, request);
    let last: LastAnswer | undefined;
    for (const key of keys) last ??= this.lastAnswers.get(key);
    return { keys, history: last ? this.historyAfter(last, request) : NO_HISTORY };
  }

  answered(thread: Thread, { id }: Target, inputTokens: number | undefined): void {
    this.note(thread, { targetId: id, at: this.clock.now(), inputTokens });
  }

  broke(thread: Thread, { id }: Target): void {
    this.note(thread, { targetId: id, at: this.clock.now(), hasBroken: true });
  }

  private note({ keys }: Thread, answer: LastAnswer): void {
    for (const key of keys) this.lastAnswers.set(key, answer);
  }

  private historyAfter(
    { targetId, at, inputTokens, hasBroken }: LastAnswer,
    request: ClientRequest,
  ): History {
    const age = this.clock.now() - at;
    if (hasBroken) return age <= BREAK_MEMORY_MS ? { brokeAt: targetId } : NO_HISTORY;
    const stage = stageOf(request);
    if (stage === 'opening') return NO_HISTORY;
    return {
      loopingAt: stage === 'tool-loop' ? targetId : undefined,
      warmAt: age <= CACHE_LIFE_MS ? targetId : undefined,
      warmTokens: inputTokens,
    };
  }
}
