import { hostname } from 'node:os';
import type { Cancel, Clock } from '../base/clock';
import { digest } from '../base/digest';
import type { Log } from '../base/log';
import { Engine } from '../dispatch/engine';
import { UsageHistory } from '../dispatch/records/usage-history';
import { loadCatalogue } from '../providers/catalogue/saved-catalogue';
import { openDatabase } from '../store/open-database';
import { StoreFile } from '../store/sqlite/store-file';
import { Store } from '../store/store';
import { ActivityFeed } from './admin/activity-feed';
import { describeState } from './admin/describe-state';
import { StateFeed } from './admin/state-feed';
import { SpendSlots } from './admin/totals/spend-slots';
import { TotalsFeed } from './admin/totals/totals-feed';
import type { App } from './app';
import { engineMirrors } from './mirrors/engine-mirrors';
import { SPEND_SLOTS, SpendMirror } from './mirrors/spend-mirror';
import { usageMirror } from './mirrors/usage-mirror';
import { Plans } from './plans/plans';
import { PageSessions } from './ui/page-sessions';
import { WorkspaceAgentSets } from './workspaces/agent-sets';

export interface Foundations
  extends Omit<
    App,
    'engine' | 'store' | 'agentSets' | 'feed' | 'activity' | 'totals' | 'pages' | 'plans' | 'inFlight'
  > {
  clock: Clock;
  log: Log;
  /** Throws unless this process may write the store. */
  assertOwner(): void;
}

/** Builds the parts, and has each change in one reach those that depend on it until `unwire` is called. */
export async function assembleApp({
  clock,
  log,
  assertOwner,
  ...given
}: Foundations): Promise<{ app: App; unwire: Cancel }> {
  const { config, home, env } = given;
  const opening = openDatabase(config.current.store?.url, new StoreFile(home.storePath, assertOwner), clock);
  const engine = new Engine(config.current, { log, clock, env, catalogue: loadCatalogue(home, log) });
  engine.warmUp();
  const database = await opening;
  const scope = database.isShared ? digest(`${hostname()} ${home.dir} ${given.url}`) : '';
  const usage = new UsageHistory();
  const slots = new SpendSlots();
  const store = new Store({
    database,
    mirrors: [
      ...engineMirrors(engine, scope),
      usageMirror(usage, scope),
      new SpendMirror(slots, clock, SPEND_SLOTS),
    ],
    clock,
    log,
  });
  await store.load();
  engine.keepListsFresh();
  const feed = new StateFeed((workspace) => describeState(app, workspace), clock);
  const agentSets = new WorkspaceAgentSets(engine, store.workspaces);
  const activity = new ActivityFeed(engine, usage);
  const totals = new TotalsFeed(engine.health.spend, slots, clock);
  const app: App = {
    ...given,
    engine,
    store,
    feed,
    activity,
    totals,
    pages: new PageSessions(clock),
    plans: new Plans(home, env, log),
    agentSets,
    inFlight: { requests: 0, bytes: 0 },
  };

  const shown = [
    config.changed,
    engine.modelsChanged,
    engine.discovery.inquired,
    engine.requests.added,
    engine.requests.turnedAwayAdded,
    engine.health.sightings.changed,
    engine.health.changed,
    engine.statistics.changed,
    store.workspaces.changed,
    store.problemChanged,
    app.plans.changed,
  ];
  const wires = [
    config.changed.on(() => {
      agentSets.renamed.note(config.current.agents);
      engine.reconfigure(config.current);
      // The other processes on a shared store may still have the old name in their files.
      if (!database.isShared) void agentSets.renamed.save(store.workspaces);
    }),
    ...shown.map((changes) => changes.on(() => feed.noteChange())),
    usage.follow(engine.requests, clock),
    usage.changed.on(() => activity.noteChange()),
    engine.requests.turnedAwayAdded.on(() => activity.noteChange()),
    () => activity.close(),
    slots.follow(engine.health.spend, clock),
    slots.added.on(() => totals.noteChange()),
    () => totals.close(),
    config.watch(),
    app.plans.watch(),
  ];
  const unwire = (): void => {
    for (const cut of wires) cut();
  };
  return { app, unwire };
}
