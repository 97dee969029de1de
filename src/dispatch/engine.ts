import { type Clock, MINUTE, systemClock } from '../base/clock';
import { Emitter } from '../base/emitter';
import type { Log } from '../base/log';
import type { Config } from '../config/schema/config';
import { Health } from '../health/health';
import { Statistics } from '../health/statistics';
import { ClientError } from '../protocols/client-error';
import { SignatureLedger } from '../protocols/signature-ledger';
import type { Catalogue } from '../providers/catalogue/catalogue';
import { Discovery } from '../providers/discovery/discovery';
import { type Provider, secretsOf } from '../providers/provider';
import type { Transport } from '../providers/transport';
import { Transports } from '../providers/transports';
import { AgentSet } from '../routing/agent-set';
import { type Placing, placingOf } from '../routing/explain';
import { type Route, Router } from '../routing/router';
import { withSearchTargets } from '../routing/search-targets';
import { createAsker } from './ask-router';
import { Secrets } from './attempt/censor';
import { LoadedWindows } from './attempt/loaded-windows';
import { Canaries } from './canaries/canaries';
import { Failover } from './failover/failover';
import { ProbeGate } from './failover/probe-gate';
import { clientName } from './records/client-name';
import { CLIENT_LEFT_STATUS, RequestLog, type RequestRecord } from './records/request-log';
import { RequestTotals } from './records/request-totals';
import { waitedMs } from './records/waited';
import { whyAnswered } from './records/why-answered';
import { Lessons } from './repairs/lessons';
import type { ModelRequest, Outcome } from './request';
import type { Services } from './services';

export interface EngineOptions {
  log: Log;
  clock?: Clock;
  random?: () => number;
  /** Names the company proxy and extra certificates. */
  env?: NodeJS.ProcessEnv;
  /** Default: the bundled one alone. */
  catalogue?: Catalogue;
}

function statusOf(outcome: Outcome): number {
  if (outcome instanceof ClientError) return outcome.status;
  return outcome === 'answered' ? 200 : CLIENT_LEFT_STATUS;
}

function forSearch(request: ModelRequest): ModelRequest {
  const { agentSet, agent, incoming, task } = request;
  const { search, continues } = incoming.conversation;
  if (!search?.isDemanded || task || continues !== undefined) return request;
  return { ...request, agent: withSearchTargets(agentSet, agent, incoming.protocol) };
}

/** Every field is there from the start, so that all records have one shape. */
function openRecord(request: ModelRequest, { strategy, order }: Route, startedAt: number): RequestRecord {
  const placings: Placing[] = [];
  for (const entry of order) placings.push(placingOf(entry));
  return {
    id: request.id,
    started_at: new Date(startedAt).toISOString(),
    client: clientName(request.incoming.headers['user-agent']),
    agent: request.agent.name,
    strategy,
    purpose: request.isRouterQuestion ? 'routing' : request.task?.name,
    protocol: request.incoming.protocol,
    stream: request.incoming.stream,
    target: null,
    status: 0,
    reason: undefined,
    order: placings,
    attempts: [],
    skipped: [],
    duration_ms: undefined,
    waited_ms: undefined,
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
  readonly signatures = new SignatureLedger();
  readonly canaries: Canaries;
  readonly gate = new ProbeGate();
  readonly windows = new LoadedWindows();
  readonly lessons: Lessons;
  readonly requests = new RequestLog();
  readonly totals = new RequestTotals();
  readonly secrets = new Secrets();
  readonly redact = this.secrets.redact;
  readonly discovery = new Discovery(this);
  /** A provider's list of models or the catalogue has changed, and `agentSet` with it. */
  readonly modelsChanged = new Emitter();
  agentSet: AgentSet;
  private readonly transports: Transports;
  private nextListCheck = Infinity;

  constructor(
    config: Config,
    { log, clock = systemClock, random = Math.random, env = process.env, catalogue }: EngineOptions,
  ) {
    this.clock = clock;
    this.random = random;
    this.log = log;
    this.lessons = new Lessons(clock);
    this.health = new Health(clock, () => this.agentSet.config.governance);
    this.router = new Router(this);
    this.canaries = new Canaries(this);
    this.transports = new Transports(clock, env, log, this.secrets.add);
    this.agentSet = this.buildAgentSet(config, catalogue);
    this.discovery.changed.on(() => this.useCatalogue(this.agentSet.catalogue));
  }

  /** Finds every model's facts afresh. */
  useCatalogue(catalogue: Catalogue): void {
    this.agentSet = this.buildAgentSet(this.agentSet.config, catalogue);
    this.modelsChanged.emit();
  }

  reconfigure(config: Config): void {
    this.agentSet = this.buildAgentSet(config, this.agentSet.catalogue);
    this.canaries.reconfigured();
    if (this.nextListCheck !== Infinity) this.refreshLists();
  }

  /** From now on the providers' lists of models are fetched in the background, and not only when a request needs one. */
  keepListsFresh(): void {
    this.refreshLists();
  }

  /** Loads the catalogue now if the first request is likely to need it. */
  warmUp(): void {
    void this.agentSet.activeAgent(undefined)?.targets[0]?.facts;
  }

  transportFor(provider: Provider): Transport {
    return this.transports.to(provider);
  }

  async dispatch(asked: ModelRequest): Promise<{ outcome: Outcome; record: RequestRecord }> {
    const request = forSearch(asked);
    const startedAt = this.clock.now();
    const ask = request.isRouterQuestion ? undefined : createAsker(request, this);
    const routed = this.router.route(request, ask);
    const route = routed instanceof Promise ? await routed : routed;
    const record = openRecord(request, route, startedAt);
    const outcome = await new Failover(this, request, record, route, startedAt).run();
    record.reason = whyAnswered(record);
    record.status = statusOf(outcome);
    record.duration_ms = this.clock.now() - startedAt;
    record.waited_ms = waitedMs(record, request.agent.config.delivery === 'whole');
    this.requests.add(record);
    this.totals.count(record);
    if (startedAt >= this.nextListCheck) this.refreshLists();
    return { outcome, record };
  }

  close(): Promise<void> {
    this.canaries.close();
    this.discovery.close();
    return this.transports.close();
  }

  private buildAgentSet(config: Config, catalogue: Catalogue | undefined): AgentSet {
    const agentSet = new AgentSet(config, this.discovery.listings, catalogue);
    const ofProviders = [...agentSet.providers.values()].flatMap(secretsOf);
    for (const secret of [...ofProviders, ...(config.urlSecrets ?? [])]) this.secrets.add(secret);
    return agentSet;
  }

  private refreshLists(): void {
    this.nextListCheck = this.clock.now() + MINUTE;
    void this.discovery.refresh(this.agentSet.providers.values());
  }
}
