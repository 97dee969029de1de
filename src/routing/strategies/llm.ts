import { BoundedMap } from '../../base/bounded-map';
import { type Clock, MINUTE } from '../../base/clock';
import { digest } from '../../base/digest';
import { unlessAborted } from '../../base/unless-aborted';
import { questionFor, readPick } from './llm-question';
import {
  type AskModel,
  asListed,
  type Ranked,
  type Strategy,
  type StrategyInput,
  withRestAsListed,
} from './strategy';

type Choice = { targetId: string } | { problem: string };

const MAX_REMEMBERED = 1000;
const CACHE_MS = 5 * MINUTE;
const TIMEOUTS_BEFORE_REST = 2;
const REST_MS = MINUTE;

function rank(pick: Choice, { targets }: StrategyInput): Ranked[] {
  if ('problem' in pick) return asListed(targets, `As listed: the router model ${pick.problem}`);
  const picked = targets.filter(({ id }) => id === pick.targetId);
  return withRestAsListed(
    picked.map((target) => ({ target, reason: 'The router model picked it' })),
    targets,
  );
}

function keyOf({ agent }: StrategyInput, question: string): string {
  return digest(`${agent.router_model}\n${question}`);
}

export class LlmStrategy implements Strategy {
  readonly name = 'llm';
  readonly spreadsLoad = false;
  private readonly clock: Clock;
  private readonly picks = new BoundedMap<string, { pick: Choice; at: number }>(MAX_REMEMBERED);
  private readonly calls = new Map<string, Promise<Choice>>();
  /** By router model. One that hangs would otherwise cost every request its whole timeout. */
  private readonly timeouts = new BoundedMap<string, { inRow: number; at: number }>(MAX_REMEMBERED);

  constructor(clock: Clock) {
    this.clock = clock;
  }

  favourites({ targets }: StrategyInput): StrategyInput['targets'] {
    return targets;
  }

  order(input: StrategyInput): Ranked[] {
    const cached = this.cached(keyOf(input, questionFor(input)));
    return rank(cached ?? { problem: 'has not been asked' }, input);
  }

  async consult(input: StrategyInput, ask: AskModel, signal: AbortSignal): Promise<Ranked[]> {
    const model = input.agent.router_model;
    if (model === undefined || input.targets.length === 1) return this.order(input);
    const question = questionFor(input);
    const key = keyOf(input, question);
    const cached = this.cached(key);
    if (cached) return rank(cached, input);
    if (this.isResting(model)) return rank({ problem: 'has been too slow lately' }, input);
    // The call is shared, so it goes on when one of the clients that wait for it leaves.
    const call = this.calls.get(key) ?? this.share(key, this.call(model, question, input, ask));
    return rank((await unlessAborted(call, signal)) ?? { problem: 'was not waited for' }, input);
  }

  private share(key: string, call: Promise<Choice>): Promise<Choice> {
    const shared = call.then((pick) => {
      this.calls.delete(key);
      if ('targetId' in pick) this.picks.set(key, { pick, at: this.clock.now() });
      return pick;
    });
    this.calls.set(key, shared);
    return shared;
  }

  private cached(key: string): Choice | undefined {
    const entry = this.picks.get(key);
    return entry && this.clock.now() - entry.at < CACHE_MS ? entry.pick : undefined;
  }

  private isResting(model: string): boolean {
    const { inRow = 0, at = 0 } = this.timeouts.get(model) ?? {};
    return inRow >= TIMEOUTS_BEFORE_REST && this.clock.now() - at < REST_MS;
  }

  private async call(model: string, question: string, input: StrategyInput, ask: AskModel): Promise<Choice> {
    const timeoutMs = input.agent.router_timeout_ms;
    const deadline = new AbortController();
    const stopTimer = this.clock.after(timeoutMs, () => deadline.abort());
    const reply = await ask(model, question, deadline.signal).catch(() => undefined);
    stopTimer();
    const inRow = deadline.signal.aborted ? (this.timeouts.get(model)?.inRow ?? 0) + 1 : 0;
    this.timeouts.set(model, { inRow, at: this.clock.now() });
    if (reply === undefined) return { problem: inRow > 0 ? `took over ${timeoutMs} ms` : 'gave no answer' };
    const targetId = readPick(reply, input.targets);
    return targetId === undefined ? { problem: 'did not name one target' } : { targetId };
  }
}
