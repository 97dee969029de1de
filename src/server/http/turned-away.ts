// Requests that Turnout refused by itself, such as for a wrong key or an unknown model.
import type { IncomingMessage } from 'node:http';
import { MINUTE } from '../../base/clock';
import { clientName } from '../../dispatch/records/client-name';
import type { RequestRecord } from '../../dispatch/records/request-log';
import type { ClientError } from '../../protocols/client-error';
import type { App } from '../app';
import type { Route } from './route';

interface Refused {
  id: string;
  request: IncomingMessage;
  /** Absent when its path is unknown. */
  route: Route | undefined;
  protocol: string;
}

const MAX_REASON_LENGTH = 400;
const UPGRADE_REQUIRED = 426;

/** Browsers look for icons and some assistants try a WebSocket first, and neither is a fault. */
function wasForModels({ request, route }: Refused, { status }: ClientError): boolean {
  if (status === UPGRADE_REQUIRED) return false;
  return route ? route.access === 'client' : request.method === 'POST';
}

/** It may quote a model's name, and people paste keys in the wrong place. */
function safeReason({ engine, secrets }: App, { message }: ClientError): string {
  const redacted = engine
    .redact(message)
    .replaceAll(secrets.clientKey, '…')
    .replaceAll(secrets.adminToken, '…');
  return redacted.slice(0, MAX_REASON_LENGTH);
}

export function noteTurnedAway(app: App, refused: Refused, error: ClientError): void {
  const { requests, clock, log } = app.engine;
  if (!wasForModels(refused, error) || requests.records.has(refused.id)) return;
  const now = clock.now();
  const record: RequestRecord = {
    id: refused.id,
    started_at: new Date(now).toISOString(),
    client: clientName(refused.request.headers['user-agent']),
    agent: '',
    strategy: '',
    protocol: refused.protocol,
    stream: false,
    target: null,
    status: error.status,
    turned_away: error.code,
    reason: safeReason(app, error),
    order: [],
    attempts: [],
    skipped: [],
    duration_ms: 0,
  };
  // A client that retries in a loop gets one line of the log a minute.
  const isRepeat = [...requests.turnedAway.values()].some(
    ({ turned_away, started_at }) =>
      turned_away === error.code && Math.floor(Date.parse(started_at) / MINUTE) === Math.floor(now / MINUTE),
  );
  requests.addTurnedAway(record);
  if (!isRepeat)
    log('warn', `Turned away ${record.client ?? 'a client'} with ${error.status}: ${record.reason}`);
}
