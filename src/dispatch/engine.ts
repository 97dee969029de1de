import { BoundedMap } from '../base/bounded-map';
import { type Clock, MINUTE, systemClock } from '../base/clock';
import { Emitter } from '../base/emitter';
import type { Log } from '../base/log';
import type { Quirks } from '../config/presets/quirks';
import type { Config } from '../config/schema/config';
import { Health } from '../health/health';
import { Statistics } from '../health/statistics';
import { ClientError } from '../protocols/client-error';
import { SealLedger } from '../protocols/seal-ledger';
import { Discovery } from '../providers/discovery/discovery';
import { type Provider, secretsOf } from '../providers/provider';
import type { Transport } from '../providers/transport';
import { Transports } from '../providers/transports';
import { type Placing, placingOf } from '../routing/explain';
import { Roster } from '../routing/roster';
import { type Route, Router } from '../routing/router';
import { createAsker } from './ask-router';
import { Secrets } from './censor';
import { Dispatch } from './dispatch';
import type { Job, Outcome } from './job';
import { LastResortGate } from './last-resort-gate';
import { CLIENT_LEFT_STATUS, RequestLog, type RequestRecord } from './request-log';
import { RequestTotals } from './request-totals';
import type { Services } from './services';
import { whyAnswered } from './why-answered';

export interface EngineOptions {
  log: Log;
  clock?: Clock;
  random?: () => number;
  /** Names the company proxy and extra certificates. */
  env?: NodeJS.ProcessEnv;
}

const MAX_LEARNED_TARGETS = 1000;

function statusOf(outcome: Outcome): number {
  if (outcome instanceof ClientError) return outcome.status;
  return outcome === 'answered' ? 200 : CLIENT_LEFT_STATUS;
}

/** Every field is there from the start, so that all records have one shape. */
function openRecord(job: Job, { strategy, order }: Route, startedAt: number): RequestRecord {
  const placings: Placing[] = [];
  for (const entry of order) placings.push(placingOf(entry));
  return {
    id: job.id,
    started_at: new Date(startedAt).toISOString(),
    agent: job.agent.name,
    strategy,
    purpose: job.isRouterQuestion ? 'routing' : job.task?.name,
    protocol: job.request.protocol,
    stream: job.request.stream,
    target: null,
    status: 0,
    reason: undefined,
    order: placings,
    attempts: [],
    skipped: [],
    duration_ms: undefined,
    first_token_ms: undefined,
    input_tokens: undefined,
    output_tokens: undefined,
    cached_tokens: undefined,
    cost_usd: undefined,
  };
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
  readonly totals = new RequestTotals();
  readonly secrets = new Secrets();
  readonly redact = this.secrets.redact;
  readonly discovery = new Discovery(this);
  /** A provider's list of models has changed, and `roster` with it. */
  readonly modelsChanged = new Emitter();
  roster: Roster;
  private readonly transports: Transports;
  private nextListCheck = Infinity;

  constructor(
    config: Config,
    { log, clock = systemClock, random = Math.random, env = process.env }: EngineOptions,
  ) {
    this.clock = clock;
    this.random = random;
    this.log = log;
    this.health = new Health(clock, () => this.roster.config.governance);
    this.router = new Router(this);
    this.transports = new Transports(clock, env, log, this.secrets.add);
    this.roster = this.buildRoster(config);
    this.discovery.changed.on(() => {
      this.roster = this.buildRoster(this.roster.config);
      this.modelsChanged.emit();
    });
  }

  reconfigure(config: Config): void {
    this.roster = this.buildRoster(config);
    if (this.nextListCheck !== Infinity) this.refreshLists();
  }

  /** From now on the providers' lists of models are fetched in the background, and not only when a request needs one. */
  keepListsFresh(): void {
    this.refreshLists();
  }

  /** Loads the price catalogue now if the first request is likely to need it. */
  warmUp(): void {
    void this.roster.activeAgent(undefined)?.targets[0]?.facts;
  }

  transportFor(provider: Provider): Transport {
    return this.transports.to(provider);
  }

  async dispatch(job: Job): Promise<{ outcome: Outcome; record: RequestRecord }> {
    const startedAt = this.clock.now();
    const ask = job.isRouterQuestion ? undefined : createAsker(job, this);
    const routed = this.router.route(job, ask);
    const route = routed instanceof Promise ? await routed : routed;
    const record = openRecord(job, route, startedAt);
    const outcome = await new Dispatch(this, job, record, route, startedAt).run();
    record.reason = whyAnswered(record);
    record.status = statusOf(outcome);
    record.duration_ms = this.clock.now() - startedAt;
    this.requests.add(record);
    this.totals.count(record);
    if (startedAt >= this.nextListCheck) this.refreshLists();
    return { outcome, record };
  }

  close(): Promise<void> {
    this.discovery.close();
    return this.transports.close();
  }

  private buildRoster(config: Config): Roster {
    const roster = new Roster(config, this.discovery.listings);
    const ofProviders = [...roster.providers.values()].flatMap(secretsOf);
    for (const secret of [...ofProviders, ...(config.urlSecrets ?? [])]) this.secrets.add(secret);
    return roster;
  }

  private refreshLists(): void {
    this.nextListCheck = this.clock.now() + MINUTE;
    void this.discovery.refresh(this.roster.providers.values());
  }
}
