// Asks the plan for one answer, and notes what that showed.
import { SECOND } from '../../../base/clock';
import { digest } from '../../../base/digest';
import type { JsonDocument } from '../../../base/json/document';
import { asObject, type JsonObject } from '../../../base/json/value';
import { mergeTuning, type Tuning } from '../../../config/schema/tuning';
import type { ProviderEvent, Usage } from '../../../protocols/events';
import { readSignature } from '../../../protocols/openai-responses/reasoning';
import { readUsage } from '../../../protocols/openai-responses/usage';
import type { ProviderRequest } from '../../../providers/transport';
import { headerSafe } from '../../http/respond';
import type { Call } from '../../http/route';
import { readModelName, whenClientLeaves } from '../../models/serve-model';
import { ACCOUNT_HEADER } from '../sign-ins';
import { addressToPlan } from './address';
import { PlanHistory } from './history';
import { type Limit, readLimit, readWindows } from './limit';
import { PlanExchange, type PlanResult } from './plan-exchange';

export type TurnResult = PlanResult | { outcome: 'limit'; limit: Limit };

export interface PlanRequest {
  target: string;
  result: TurnResult;
  startedAt: number;
  endedAt: number;
  firstTokenAt?: number;
  usage?: Usage;
}

export class PlanTurn {
  /** Set once the plan has been asked. */
  asked?: PlanRequest;
  readonly model: string;
  readonly thread: string;
  readonly history: PlanHistory;
  private readonly call: Call;
  private readonly target: string;
  /** By account and not by token, which changes. */
  private readonly issuer: string;
  private readonly allowance: string;
  private readonly addressed: ProviderRequest;
  private readonly tuning: Tuning;
  private firstTokenAt?: number;
  private usage?: Usage;

  constructor(call: Call, document: JsonDocument) {
    const { headers } = call.request;
    this.call = call;
    this.model = readModelName(document.value);
    this.thread = digest(
      String(headers['thread-id'] ?? headers['session-id'] ?? document.value.prompt_cache_key),
    );
    this.target = `chatgpt-plan/${this.model}`;
    this.issuer = `chatgpt-plan ${digest(String(headers[ACCOUNT_HEADER]))}`;
    this.allowance = `${this.issuer} ${this.model}`;
    this.history = new PlanHistory(document, call.app.engine.signatures, this.issuer);
    this.addressed = addressToPlan(call, '/responses');
    this.tuning = mergeTuning(call.app.config.current.governance);
  }

  /** The limit that the plan is known to be at. */
  get limit(): Limit | undefined {
    const { plans, engine } = this.call.app;
    return plans.chatgpt.limitOn(this.allowance, engine.clock.now());
  }

  async ask(hasAlternative: boolean): Promise<TurnResult> {
    const { clock } = this.call.app.engine;
    const startedAt = clock.now();
    let answer = await this.send(true, hasAlternative);
    // Reasoning of unknown origin may be from a key, and the plan can't read that.
    if (answer.outcome === 'refused' && answer.refusal.status === 400 && this.history.hasUnknownReasoning) {
      answer = await this.send(false, hasAlternative);
    }
    const result = this.interpret(answer);
    this.note(result);
    const { target, firstTokenAt, usage } = this;
    this.asked = { target, result, startedAt, endedAt: clock.now(), firstTokenAt, usage };
    return result;
  }

  private send(keepsUnknownReasoning: boolean, hasAlternative: boolean): Promise<PlanResult> {
    const { app, response } = this.call;
    const { clock, signatures } = app.engine;
    const noteIssued = signatures.recorder(this.issuer);
    return new PlanExchange({
      clock,
      transport: app.plans.transport,
      request: { ...this.addressed, body: this.history.body(keepsUnknownReasoning) },
      tuning: this.tuning,
      maxHeldBytes: app.config.current.server.max_event_bytes,
      hasAlternative,
      response,
      signal: whenClientLeaves(response),
      onCommit: (headers) => {
        this.firstTokenAt = clock.now();
        response.setHeader('x-turnout-target', headerSafe(this.target)).setHeader('x-turnout-attempts', 1);
        app.plans.chatgpt.noteAnswer(readWindows(headers));
      },
      onEvent: (event) => this.readEvent(event, noteIssued),
    }).result;
  }

  private readEvent(event: JsonObject, noteIssued: (event: ProviderEvent) => void): void {
    const item = event.type === 'response.output_item.done' ? asObject(event.item) : undefined;
    if (item?.type === 'reasoning') noteIssued({ type: 'reasoning-end', signature: readSignature(item) });
    this.usage = readUsage(asObject(event.response) ?? {}) ?? this.usage;
  }

  private interpret(answer: PlanResult): TurnResult {
    if (answer.outcome !== 'refused') return answer;
    const { status } = answer.refusal;
    const limit = readLimit(answer.refusal, this.call.app.engine.clock.now());
    if (limit) return { outcome: 'limit', limit };
    const isOutage = status < 400 || status === 408 || status >= 500;
    return isOutage ? { outcome: 'outage', reason: `Its service answered with HTTP ${status}` } : answer;
  }

  private note(result: TurnResult): void {
    const { plans, engine } = this.call.app;
    if (result.outcome === 'limit') {
      plans.chatgpt.noteLimit(this.allowance, result.limit, readWindows(result.limit.answer.headers));
    }
    // A quick failure costs little to meet again. A silence does not.
    if (result.outcome === 'outage') plans.chatgpt.noteOutage(result.reason, 0);
    if (result.outcome === 'timeout') {
      plans.chatgpt.noteOutage(result.reason, engine.clock.now() + this.tuning.cooldown_seconds * SECOND);
    }
  }
}
