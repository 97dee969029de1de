import { UserError } from '../../base/user-error';
import { ClientError } from '../../protocols/client-error';
import { loadCatalogue } from '../../providers/catalogue/saved-catalogue';
import { sendJson } from '../http/respond';
import type { Call, Route } from '../http/route';
import { describeFacts } from './describe-facts';

function showFacts({ app, workspace, response }: Call): void {
  sendJson(response, 200, describeFacts(app.agentSets.of(workspace).agentSet, app.engine.clock.now()));
}

function reload({ app: { engine, home } }: Call): void {
  engine.useCatalogue(loadCatalogue(home, engine.log));
}

/** The caller names no address, so the proxy can't be made to fetch one of the caller's choosing. */
async function update(call: Call): Promise<void> {
  const { updateCatalogue } = await import('../../providers/catalogue/update-catalogue');
  const result = await updateCatalogue(call.app.home, call.app.env).catch((error: unknown) => {
    throw error instanceof UserError ? new ClientError(502, error.code, error.message) : error;
  });
  reload(call);
  sendJson(call.response, 200, result);
}

export const CATALOGUE_ROUTES: Route[] = [
  { method: 'GET', path: '/admin/models', access: 'admin', handle: showFacts },
  { method: 'POST', path: '/admin/catalogue/update', access: 'admin', handle: update },
  {
    method: 'POST',
    path: '/admin/catalogue/reload',
    access: 'admin',
    handle(call) {
      reload(call);
      sendJson(call.response, 200, { ok: true });
    },
  },
];
