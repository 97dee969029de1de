import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { ClientError } from '../../protocols/client-error';
import type { App } from '../app';
import { passOn } from '../owner/pass-on';
import { checkAccess, checkHost, checkOrigin } from './guards';
import type { Route } from './route';
import { parseAddress, pathOf, type RouteTable } from './route-table';
import { protocolOfErrors, sendError, toClientError } from './send-error';
import { noteTurnedAway } from './turned-away';

const EXPOSED_HEADERS = 'x-turnout-target, x-turnout-attempts, x-request-id, retry-after';

function allowOrigin({ headers }: IncomingMessage, response: ServerResponse): void {
  response.setHeader('access-control-allow-origin', headers.origin ?? '');
  response.setHeader('access-control-expose-headers', EXPOSED_HEADERS);
  response.setHeader('vary', 'origin');
}

function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response.writeHead(204, {
    'access-control-allow-methods': 'GET, POST, PUT, PATCH, DELETE',
    'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
    'access-control-max-age': '600',
  });
  response.end();
}

function refuseUnrouted(others: Route[], response: ServerResponse): ClientError {
  if (others.length === 0) {
    const known =
      '/v1/chat/completions, /v1/responses, /v1/messages, /api/chat or /v1beta/models/MODEL:generateContent';
    return new ClientError(
      404,
      'unknown_route',
      `Turnout has no such route. Send model requests to ${known}.`,
    );
  }
  const methods = others.map(({ method }) => method).join(', ');
  response.setHeader('allow', methods);
  return new ClientError(405, 'method_not_allowed', `This route takes ${methods}.`);
}

function countInFlight(app: App, response: ServerResponse): void {
  const limit = app.config.current.server.max_requests_in_flight;
  if (app.inFlight.requests >= limit) {
    const message = `${limit} requests are in flight. Try again, or raise server.max_requests_in_flight.`;
    throw new ClientError(503, 'too_many_requests_in_flight', message, { retryAfterSeconds: 1 });
  }
  app.inFlight.requests++;
  app.departure.requestsSeen++;
  response.on('close', () => app.inFlight.requests--);
}

/** Guards, routes and answers one request. It never rejects. */
export async function handleRequest(
  app: App,
  routes: RouteTable,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { method = '', url = '', headers } = request;
  const id = randomUUID().replaceAll('-', '');
  response.setHeader('x-request-id', id);
  try {
    const address = parseAddress(url);
    const { path, search, workspace } = address;
    const match = routes.find(method, path);
    checkHost(app, headers);
    if (checkOrigin(app, headers)) {
      allowOrigin(request, response);
      if (method === 'OPTIONS') return answerPreflight(request, response);
    }
    if (headers.upgrade?.toLowerCase() === 'websocket') {
      throw new ClientError(
        426,
        'websocket_unsupported',
        'Turnout has no WebSocket transport. Use plain HTTP.',
      );
    }
    if (!match) throw refuseUnrouted(routes.at(path), response);
    const queryKey = match.route.takesKeyInQuery ? new URLSearchParams(search).get('key') : null;
    checkAccess(app, match.route, headers, address.key ?? queryKey ?? undefined);
    // A successor's own questions to /healthz must not wait for it.
    if (app.departure.hold && match.route.access !== 'open') {
      if (await app.departure.hold) return await passOn(app, request, response, path);
      // A client that has left would never be counted out again.
      if (response.destroyed) return;
    }
    if (match.route.access === 'client') countInFlight(app, response);
    await match.route.handle({ app, request, response, id, path, search, params: match.params, workspace });
  } catch (thrown) {
    const path = pathOf(url);
    const [route] = routes.at(path);
    const protocol = protocolOfErrors(route, path, headers);
    // An admin route's error has no protocol, and may hold a lease.
    const error = protocol ? toClientError(thrown, app.engine.log) : undefined;
    if (protocol && error) noteTurnedAway(app, { id, request, route, protocol }, error);
    sendError(response, error ?? thrown, protocol, app.engine.log);
  }
}
