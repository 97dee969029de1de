import type { Clock } from '../base/clock';
import type { Log } from '../base/log';
import type { Health } from '../health/health';
import type { Statistics } from '../health/statistics';
import type { SignatureLedger } from '../protocols/signature-ledger';
import type { Provider } from '../providers/provider';
import type { Transport } from '../providers/transport';
import type { AgentSet } from '../routing/agent-set';
import type { Router } from '../routing/router';
import type { LoadedWindows } from './attempt/loaded-windows';
import type { Canaries } from './canaries/canaries';
import type { ProbeGate } from './failover/probe-gate';
import type { Lessons } from './repairs/lessons';

/** What outlives a request, and a reload of the config. */
export interface Services {
  clock: Clock;
  random: () => number;
  log: Log;
  health: Health;
  statistics: Statistics;
  router: Router;
  /** That of the newest config. */
  agentSet: AgentSet;
  signatures: SignatureLedger;
  gate: ProbeGate;
  canaries: Canaries;
  lessons: Lessons;
  windows: LoadedWindows;
  transportFor(provider: Provider): Transport;
  redact(text: string): string;
}
