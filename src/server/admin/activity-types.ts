// What the event stream says about requests. The webview imports this file, so it holds only types.
import type { RequestRecord } from '../../dispatch/records/request-log';
import type { UsageMinute } from '../../dispatch/records/usage-history';

export interface ActivityUpdate {
  /** The first update of a stream holds everything. A later one holds what is new or has changed. */
  complete: boolean;
  /** The proxy's time, in epoch milliseconds. */
  now: number;
  /** Newest first. */
  requests: RequestRecord[];
  minutes: UsageMinute[];
}
