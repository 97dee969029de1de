// The one place where a thrown value becomes an answer.
import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { Log } from '../../base/log';
import { PROTOCOL_NAMES, type ProtocolName } from '../../config/schema/provider';
import { ClientError } from '../../protocols/client-error';
import { PROTOCOLS } from '../../protocols/registry';
import { StoreError } from '../../store/database';
import { WorkspaceError, type WorkspaceErrorCode } from '../../store/workspaces/workspace';
import { describeLease } from '../workspaces/describe';
import { sendJson } from './respond';
import type { Route } from './route';

const WORKSPACE_STATUS: Record<WorkspaceErrorCode, number> = {
  not_found: 404,
  exists: 409,
  busy: 409,
  lease_lost: 409,
  invalid: 400,
};

export function toClientError(thrown: unknown, log: Log): ClientError {
  if (thrown instanceof ClientError) return thrown;
  if (thrown instanceof WorkspaceError) {
    return new ClientError(WORKSPACE_STATUS[thrown.code], `workspace_${thrown.code}`, thrown.message);
  }
  if (thrown instanceof StoreError) return new ClientError(503, 'store_unavailable', thrown.message);
  // Its message could quote a prompt or a key, so only its kind and place are logged.
  const { name = 'Error', stack = '', message = '' } = thrown instanceof Error ? thrown : {};
  const frames = stack.slice(stack.indexOf(message) + message.length);
  log('error', `A fault in Turnout: ${name}${frames}`);
  return new ClientError(500, 'internal_error', 'A fault in Turnout ended this request. Its log says where.');
}

/** Nothing for an admin route. */
export function protocolOfErrors(
  route: Route | undefined,
  path: string,
  headers: IncomingHttpHeaders,
): ProtocolName | undefined {
  if (route?.protocol || route?.access === 'admin') return route.protocol;
  return PROTOCOL_NAMES.find((name) => PROTOCOLS[name].recognizes(path, headers)) ?? 'openai-chat';
}

export function sendError(
  response: ServerResponse,
  thrown: unknown,
  protocol: ProtocolName | undefined,
  log: Log,
): void {
  const error = toClientError(thrown, log);
  if (response.headersSent) {
    // Too late for a status, and a clean end would pass for a whole answer.
    response.destroy();
    return;
  }
  const { status, code, message, details } = error;
  if (thrown instanceof WorkspaceError && thrown.lease) {
    // Most leases last one write, so their expiry says little about when to come back.
    sendJson(response, status, { message, lock: describeLease(thrown.lease) }, { 'retry-after': '1' });
    return;
  }
  const body = protocol ? PROTOCOLS[protocol].client.writeError(error) : { message, code };
  const { retryAfterSeconds } = details;
  sendJson(
    response,
    status,
    body,
    retryAfterSeconds === undefined ? {} : { 'retry-after': String(retryAfterSeconds) },
  );
}
