import { sendJson } from '../http/respond';
import type { Call, Route } from '../http/route';
import { answerHealthCheck } from '../owner/health-check';
import { PROVIDER_ROUTES } from '../providers/routes';
import { UI_ROUTES } from '../ui/routes';
import { holdOpen, receiveSecrets, resetBreakers, resetRepairs, resetStatistics } from './controls';
import { describeHealth, describeState } from './describe-state';
import { explainRequest } from './explain';
import { followEvents } from './follow-events';
import { serveMetrics } from './metrics';
import { describeRepairs } from './repairs';
import { allTargets, describeStatistics } from './statsz';
import { readTotalsQuery } from './totals/totals-feed';

function reading(path: string, access: Route['access'], describe: (call: Call) => unknown): Route {
  return { method: 'GET', path, access, handle: (call) => sendJson(call.response, 200, describe(call)) };
}

function control(path: string, act: (call: Call) => Promise<void>): Route {
  const handle = async (call: Call): Promise<void> => {
    await act(call);
    sendJson(call.response, 200, { ok: true });
  };
  return { method: 'POST', path, access: 'admin', handle };
}

export const ADMIN_ROUTES: Route[] = [
  reading('/healthz', 'open', answerHealthCheck),
  reading('/statsz', 'either', ({ app }) => describeStatistics(app.engine, allTargets(app))),
  { method: 'GET', path: '/metrics', access: 'either', handle: serveMetrics },
  { method: 'POST', path: '/admin/explain', access: 'admin', handle: explainRequest },
  reading('/admin/health', 'admin', ({ app, workspace }) =>
    describeHealth(app.engine, app.agentSets.of(workspace).agentSet),
  ),
  reading('/admin/state', 'admin', ({ app, workspace }) => describeState(app, workspace)),
  reading('/admin/requests', 'admin', ({ app }) => ({ requests: app.engine.requests.newestFirst() })),
  reading('/admin/totals', 'admin', ({ app, search }) => app.totals.describe(readTotalsQuery(search))),
  {
    method: 'GET',
    path: '/admin/events',
    access: 'admin',
    handle: followEvents,
  },
  control('/admin/breakers/reset', resetBreakers),
  control('/admin/breakers/open', holdOpen),
  control('/admin/stats/reset', resetStatistics),
  reading('/admin/repairs', 'admin', ({ app }) => describeRepairs(app.engine)),
  control('/admin/repairs/reset', resetRepairs),
  control('/admin/secrets', receiveSecrets),
  ...UI_ROUTES,
  ...PROVIDER_ROUTES,
];
