import { BoundedMap } from '../../../base/bounded-map';
import type { PlanWindow } from '../types';
import type { Limit } from './limit';

/** Whose plan, and which of its models: some limits cover only one. */
export type Allowance = string;

/** `until-prompt`: a tool loop ends where it is. `once`: the plan's answer broke off, and Codex is retrying. */
type Absence = 'until-prompt' | 'once';

const MAX_ALLOWANCES = 100;
const MAX_THREADS = 1000;

/** How the ChatGPT plan is doing. It is kept in memory only: after a restart, one request learns it again. */
export class ChatGptStanding {
  wasAsked = false;
  windows?: PlanWindow[];
  /** Why its service did not answer the last request. */
  outage?: string;
  /** The threads that an agent has taken over. */
  readonly away = new BoundedMap<string, Absence>(MAX_THREADS);
  private restsUntil = 0;
  private readonly limits = new BoundedMap<Allowance, Limit>(MAX_ALLOWANCES);
  private readonly onChange: () => void;

  constructor(onChange: () => void) {
    this.onChange = onChange;
  }

  limitOn(allowance: Allowance, now: number): Limit | undefined {
    const limit = this.limits.get(allowance);
    return limit && limit.returnsAt > now ? limit : undefined;
  }

  newestLimit(now: number): Limit | undefined {
    return [...this.limits.values()].findLast(({ returnsAt }) => returnsAt > now);
  }

  /** Whether this request should go to the agent first, although the plan may be able to answer. */
  prefersAgent(thread: string, isPrompt: boolean, now: number): boolean {
    const absence = this.away.get(thread);
    return now < this.restsUntil || absence === 'once' || (absence === 'until-prompt' && !isPrompt);
  }

  noteAnswer(windows: PlanWindow[]): void {
    this.outage = undefined;
    this.restsUntil = 0;
    if (windows.length > 0) this.windows = windows;
    this.noteChange();
  }

  noteLimit(allowance: Allowance, limit: Limit, windows: PlanWindow[]): void {
    this.limits.set(allowance, limit);
    this.noteAnswer(windows);
  }

  noteOutage(reason: string, restsUntil: number): void {
    this.outage = reason;
    this.restsUntil = restsUntil;
    this.noteChange();
  }

  /** The next request asks the plan, as after buying credits. */
  reset(): void {
    this.limits.clear();
    this.away.clear();
    this.restsUntil = 0;
    this.onChange();
  }

  private noteChange(): void {
    this.wasAsked = true;
    this.onChange();
  }
}
