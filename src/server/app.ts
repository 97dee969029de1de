import type { Home, Secrets } from '../config/home';
import type { LiveConfig } from '../config/live-config';
import type { Engine } from '../dispatch/engine';
import type { Store } from '../store/store';
import type { ActivityFeed } from './admin/activity-feed';
import type { StateFeed } from './admin/state-feed';
import type { TotalsFeed } from './admin/totals/totals-feed';
import type { RunsIn } from './owner/claims';
import type { Departure } from './owner/departure';
import type { Plans } from './plans/plans';
import type { PageSessions } from './ui/page-sessions';
import type { WorkspaceAgentSets } from './workspaces/agent-sets';
import type { LeaseLifetimes } from './workspaces/lease-lifetimes';

/** The parts of a running proxy, as its routes see them. */
export interface App {
  /** The origin, without `/v1`. */
  url: string;
  /** Tells this process from any other that has used or will use its port. */
  instance: string;
  /** It listens beyond loopback. */
  isExposed: boolean;
  /** Absent in a program that uses the library. */
  runsIn?: RunsIn;
  departure: Departure;
  home: Home;
  env: NodeJS.ProcessEnv;
  secrets: Secrets;
  config: LiveConfig;
  engine: Engine;
  store: Store;
  agentSets: WorkspaceAgentSets;
  leaseLifetimes: LeaseLifetimes;
  feed: StateFeed;
  activity: ActivityFeed;
  totals: TotalsFeed;
  pages: PageSessions;
  plans: Plans;
  /** Model requests, and the bytes of their bodies. */
  inFlight: { requests: number; bytes: number };
}
