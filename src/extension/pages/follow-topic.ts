// What a page is sent besides the state. The proxy is asked for it only while the page is in sight.
import { MINUTE, SECOND, sleep, systemClock } from '../../base/clock';
import { codeOf } from '../../base/thrown';
import type { Frame } from '../../protocols/framing';
import type { PeriodName } from '../../server/admin/totals/totals-types';
import type { ProxyConnection } from '../proxy/proxy-connection';
import type { Page } from './page';

async function follow(
  connection: ProxyConnection,
  query: string,
  onFrame: (frame: Frame) => void,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    let pauseMs = SECOND;
    if (connection.status.kind === 'running') {
      const admin = await connection.admin();
      // The connection's own stream meets the same trouble, and its status tells the page.
      await admin
        .stream('GET', `/admin/events?${query}`, undefined, onFrame, signal)
        .catch((error: unknown) => {
          // An older proxy does not know every topic.
          if (codeOf(error) === 'invalid_request') pauseMs = MINUTE;
        });
    }
    await sleep(systemClock, pauseMs, signal);
  }
}

export function followActivity(connection: ProxyConnection, page: Page, signal: AbortSignal): void {
  const forward = ({ event, data = '' }: Frame): void => {
    if (event === 'activity') page.post({ type: 'activity', update: JSON.parse(data) });
  };
  void follow(connection, 'topics=activity', forward, signal);
}

export function followTotals(
  connection: ProxyConnection,
  page: Page,
  { timeZone, periods }: { timeZone: string; periods: PeriodName[] },
  signal: AbortSignal,
): void {
  const forward = ({ event, data = '' }: Frame): void => {
    if (event === 'totals') page.post({ type: 'totals', totals: JSON.parse(data) });
  };
  const query = new URLSearchParams({ topics: 'totals', periods: periods.join(), time_zone: timeZone });
  void follow(connection, query.toString(), forward, signal);
}
