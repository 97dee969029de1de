import { BoundedMap } from '../base/bounded-map';
import { type Clock, systemClock } from '../base/clock';
import type { Log } from '../base/log';
import type { Quirks } from '../config/presets/quirks';
import type { Config } from '../config/schema/config';
import { Health } from '../health/health';
import { Statistics } from '../health/statistics';
import { ClientError } from '../protocols/client-error';
import { SealLedger } from '../protocols/seal-ledger';
import { DemoTransport } from '../providers/demo-transport';
import { HttpTransport } from '../providers/http-transport';
import { type Provider, secretsOf } from '../providers/provider';
import type { Transport } from '../providers/transport';
import { placingOf } from '../routing/explain';
import { Roster } from '../routing/roster';
import { Router } from '../routing/router';
import { createAsker } from './ask-router';
import { createRedactor } from './censor';
import { Dispatch } from './dispatch';
import type { Job, Outcome } from './job';
import { LastResortGate } from './last-resort-gate';
import { RequestLog, type RequestRecord } from './request-log';
import type { Services } from './services';
import { whyAnswered } from './why-answered';

export interface EngineOptions {
  log: Log;
  clock?: Clock;
  random?: () => number;
}

const MAX_LEARNED_TARGETS = 1000;
const CLIENT_LEFT_STATUS = 499;

function statusOf(outcome: Outcome): number {
  if (outcome instanceof ClientError) return outcome.status;
  return outcome === 'answered' ? 200 : CLIENT_LEFT_STATUS;
}

/** The proxy without its port or its disk. */
export class Engine implements Services {
  readonly clock: Clock;
  readonly random: () => number;
  readonly log: Log;
  readonly health: Health;
  readonly statistics = new Statistics();
  readonly router: Router;
  readonly seals = new SealLedger();
  readonly gate = new LastResortGate();
  readonly learnedQuirks = new BoundedMap<string, Quirks>(MAX_LEARNED_TARGETS);
  readonly requests = new RequestLog();
  roster: Roster;
  redact: (text: string) => string;
  private readonly http = new HttpTransport();
  private readonly demo: DemoTransport;
  /** Keys of earlier configs stay, because requests that use them may still be in flight. */
  private readonly secrets = new Set<string>();

  constructor(config: Config, { log, clock = systemClock, random = Math.random }: EngineOptions) {
    this.clock = clock;
    this.random = random;
    this.log = log;
    this.health = new Health(clock, () => this.roster.config.governance);
    this.router = new Router(this);
    this.demo = new DemoTransport(clock);
    this.roster = new Roster(config);
    this.redact = this.redactorWith(this.roster);
  }

  reconfigure(config: Config): void {
    this.roster = new Roster(config);
    this.redact = this.redactorWith(this.roster);
  }

  transportFor(provider: Provider): Transport {
    return provider.preset.simulated ? this.demo : this.http;
  }

  async dispatch(job: Job): Promise<{ outcome: Outcome; record: RequestRecord }> {
    const { agent, request } = job;
    const startedAt = this.clock.now();
    const ask = job.isRouterQuestion ? undefined : createAsker(job, (question) => this.dispatch(question));
    const route = await this.router.route(job, ask);
    const record: RequestRecord = {
      id: job.id,
      started_at: new Date(startedAt).toISOString(),
      agent: agent.name,
      strategy: route.strategy,
      purpose: job.isRouterQuestion ? 'routing' : job.task?.name,
      protocol: request.protocol,
      stream: request.stream,
      target: null,
      status: 0,
      order: route.order.map(placingOf),
      attempts: [],
      skipped: [],
    };
    const outcome = await new Dispatch(this, job, record, route).run();
    record.reason = whyAnswered(record);
    record.status = statusOf(outcome);
    record.duration_ms = this.clock.now() - startedAt;
    this.requests.add(record);
    return { outcome, record };
  }

  close(): Promise<void> {
    return this.http.close();
  }

  private redactorWith(roster: Roster): (text: string) => string {
    for (const secret of [...roster.providers.values()].flatMap(secretsOf)) this.secrets.add(secret);
    return createRedactor([...this.secrets]);
  }
}
