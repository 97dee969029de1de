// The routes by which another process on this machine ends this proxy, or takes its place.
import { type JsonObject, stringsIn } from '../../base/json/value';
import { ClientError } from '../../protocols/client-error';
import { readFields } from '../http/read-body';
import { sendJson } from '../http/respond';
import type { Call, Route } from '../http/route';
import { readyProviders } from './ready-providers';

function refusal(code: string, message: string): ClientError {
  return new ClientError(409, code, message);
}

/** Only this machine learns the instance, so the admin token alone can't stop a team's gateway. */
async function readOwnOrder(call: Call): Promise<JsonObject> {
  const order = await readFields(call);
  if (order.instance === call.app.instance) return order;
  throw refusal('other_instance', 'That order is for another process. Use `turnout stop` on its machine.');
}

async function stop(call: Call): Promise<void> {
  const { app, response } = call;
  await readOwnOrder(call);
  if (app.runsIn === 'window') {
    throw refusal('not_stoppable', 'Turnout runs in an editor window. Close the window first.');
  }
  if (!app.runsIn) throw refusal('not_stoppable', 'Turnout runs inside another program. End that program.');
  sendJson(response, 200, { ok: true });
  app.departure.stop();
}

async function handOver(call: Call): Promise<void> {
  const { app, response } = call;
  const { departure } = app;
  const successorsProviders = stringsIn((await readOwnOrder(call)).providers);
  if (!departure.handOverTiming)
    throw refusal('staying', 'It is not a background process with the usual settings.');
  const lost = readyProviders(app.config.current).filter((name) => !successorsProviders.includes(name));
  if (lost.length > 0 && departure.handOverTiming !== 'at-once') {
    throw refusal('staying', `Only it has the keys or settings for ${lost.join(', ')}.`);
  }

  const successor = new AbortController();
  response.on('close', () => successor.abort());
  if (!(await departure.prepareHandOver(successor.signal))) throw refusal('busy', 'It is answering.');
  sendJson(response, 200, { ok: true });
  await departure.handOver();
}

export const OWNER_ROUTES: Route[] = [
  { method: 'POST', path: '/admin/stop', access: 'admin', handle: stop },
  { method: 'POST', path: '/admin/hand-over', access: 'admin', handle: handOver },
];
