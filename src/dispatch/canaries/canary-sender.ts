// Sends one canary, within every limit that a request obeys, and books what it cost and showed.
import { type Clock, SECOND } from '../../base/clock';
import { afterDeadline } from '../../base/deadline';
import { Emitter } from '../../base/emitter';
import { messageOf } from '../../base/thrown';
import { type Failure, isAboutKey, isAboutRequest } from '../../health/failure';
import type { Admission } from '../../health/health';
import type { Pulse } from '../../health/pulses';
import type { EndTurn } from '../../health/rate-limiter';
import type { Usage } from '../../protocols/events';
import type { UsableTarget } from '../../providers/target';
import type { AttemptResult, WatchedAttempt } from '../attempt/attempt';
import { prepareOutgoing } from '../attempt/build-attempt';
import { sendAttempt } from '../attempt/send-attempt';
import { recordCost } from '../records/record-cost';
import type { Services } from '../services';
import { bareTarget, CANARY_OUTPUT_TOKENS, canaryRequest, type Subject } from './canary-request';
import { noteAnswerTime, patienceMs } from './schedule';
import { admitCanary, noteLife } from './verdicts';

/**
 * `answered` includes a refusal of the canary itself, and `turned_away` is one of its key: both come from a
 * target that is alive. `failed` is a prompt error, and `silent` a slow one or nothing at all. `dropped`
 * tells nothing: Turnout itself ended it.
 */
export type Reply = 'answered' | 'turned_away' | 'failed' | 'silent' | 'dropped';

/** Stands in where the provider reports none. */
const GUESSED_USAGE: Usage = { inputTokens: 16, outputTokens: CANARY_OUTPUT_TOKENS };
const PROMPT_FAILURE_MS = SECOND;
const CONNECTING_CHECK_MS = SECOND / 2;
const DROPPED = 'It was dropped';

function replyOf({ kind }: Failure, elapsedMs: number): Reply {
  if (isAboutRequest(kind)) return 'answered';
  if (isAboutKey(kind)) return 'turned_away';
  return elapsedMs > PROMPT_FAILURE_MS ? 'silent' : 'failed';
}

export class CanarySender {
  readonly answered = new Emitter<Pulse>();
  /** Set by a program that would end now, if nothing held it. */
  mayBeEnding?: () => boolean;
  private readonly services: Services;
  private readonly clock: Clock;
  private readonly running = new Set<AbortController>();
  private isClosed = false;

  constructor(services: Services, clock: Clock) {
    this.services = services;
    this.clock = clock;
  }

  patienceFor(target: UsableTarget): number {
    const { health, statistics } = this.services;
    return patienceMs(health.pulses.of(target), statistics.targets.get(target.id)?.latency, this.clock.now());
  }

  /** Resolves at the first sign of the reply. Nothing when no canary may be sent now. */
  send(subject: Subject, lifeMs: number): Promise<Reply> | undefined {
    const { health, log } = this.services;
    const admission = this.isClosed ? undefined : admitCanary(health, subject, this.clock.now());
    const estimate = (): number => GUESSED_USAGE.inputTokens;
    const endTurn = admission && health.limiter.takeTurn(subject.target.provider, estimate);
    if (!admission || !endTurn) return undefined;
    return new Promise((resolve) => {
      this.run(subject, admission, lifeMs, endTurn, resolve).catch((error: unknown) => {
        // Turnout's own fault must not pass for the target's.
        log('error', `A canary to ${subject.target.id} could not be sent: ${messageOf(error)}`);
        resolve('dropped');
      });
    });
  }

  close(): void {
    this.isClosed = true;
    for (const controller of this.running) controller.abort(DROPPED);
  }

  private async run(
    subject: Subject,
    admission: Admission,
    lifeMs: number,
    endTurn: EndTurn,
    resolve: (reply: Reply) => void,
  ): Promise<void> {
    const sentAt = this.clock.now();
    const controller = new AbortController();
    const stopTimer = afterDeadline(this.clock, lifeMs, () => controller.abort());
    let hasContent = false;
    const onContent = (): void => {
      if (hasContent) return;
      hasContent = true;
      this.services.health.sightings.answered(subject.target, this.clock.now());
      resolve(this.note(subject, 'answered', sentAt));
    };
    this.services.health.pulses.of(subject.target).askedAt = sentAt;
    this.running.add(controller);
    let usage: Usage | undefined;
    try {
      const result = await this.call(subject, admission, controller, onContent);
      if (hasContent) usage = this.bookCost(subject, result);
      else if ('failure' in result) resolve(this.noteFailure(subject, admission, result.failure, sentAt));
      else resolve(controller.signal.reason === DROPPED ? 'dropped' : 'silent');
    } finally {
      stopTimer();
      this.running.delete(controller);
      endTurn(usage && usage.inputTokens + usage.outputTokens);
    }
  }

  private call(
    subject: Subject,
    admitted: Admission,
    controller: AbortController,
    onContent: () => void,
  ): Promise<AttemptResult> {
    const request = canaryRequest(subject, controller.signal);
    const admission = { ...admitted, target: bareTarget(subject) };
    const outgoing = prepareOutgoing(this.services, request, admission);
    return sendAttempt(this.services, request, admission, outgoing, {
      hasAlternative: () => false,
      onFirstToken: () => {},
      onCommit: () => {},
      watch: { start: (attempt) => this.dropIfInTheWay(attempt, controller), heard: onContent },
      backgroundClock: this.clock,
    });
  }

  /** Node stays alive for a socket that is still connecting, even one that is in the background. */
  private dropIfInTheWay(attempt: WatchedAttempt, controller: AbortController): void {
    if (!this.mayBeEnding) return;
    this.clock.after(CONNECTING_CHECK_MS, () => {
      if (!attempt.isConnecting) return;
      if (this.mayBeEnding?.()) controller.abort(DROPPED);
      else this.dropIfInTheWay(attempt, controller);
    });
  }

  private note({ target }: Subject, reply: Reply, sentAt: number): Reply {
    if (reply === 'failed' || reply === 'silent') return reply;
    const { health } = this.services;
    const pulse = health.pulses.of(target);
    noteAnswerTime(pulse, sentAt, this.clock.now());
    noteLife(health, pulse, this.clock.now());
    if (reply === 'answered') this.answered.emit(pulse);
    return reply;
  }

  /** A limit that the provider states binds every request. Any other failure is the canary's alone. */
  private noteFailure(subject: Subject, admission: Admission, failure: Failure, sentAt: number): Reply {
    const { health } = this.services;
    const { kind, waitMs } = failure;
    const now = this.clock.now();
    if (kind === 'quota' || (kind === 'rate_limit' && waitMs !== undefined))
      health.failed(admission, failure);
    else if (waitMs !== undefined) health.pulses.keepQuiet(subject.target, now + waitMs);
    return this.note(subject, replyOf(failure, now - sentAt), sentAt);
  }

  private bookCost({ agent, target }: Subject, result: AttemptResult): Usage {
    const usage = (result.outcome === 'answered' && result.finish.usage) || GUESSED_USAGE;
    const cost = recordCost(this.services, agent.name, target, usage, { isRequest: false });
    this.services.statistics.spent(target.id, usage, cost);
    return usage;
  }
}
