import { userInfo } from 'node:os';
import { asString } from '../../base/json/value';
import { invalidRequest } from '../../protocols/client-error';
import type { Writer } from '../../store/workspaces/workspace';
import { readFields } from '../http/read-body';
import { sendJson } from '../http/respond';
import type { Call, Route } from '../http/route';
import * as changes from './changes';
import { describeLayer, describeLease, describeVersion, describeWorkspace } from './describe';

const WORKSPACE_NAME = /^[\p{L}\p{N}][\p{L}\p{N}._-]{0,63}$/u;
const MAX_LABEL_LENGTH = 200;

function toLabel(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ').slice(0, MAX_LABEL_LENGTH);
}

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return 'unknown';
  }
}

function writerOf({ request, path }: Call, operation = `${request.method} ${path}`): Writer {
  // Node reads headers as Latin-1, and clients send names as UTF-8 or as Latin-1.
  const sent = String(request.headers['x-turnout-user'] ?? '');
  const asUtf8 = Buffer.from(sent, 'latin1').toString();
  const author = asUtf8.includes('\uFFFD') ? sent : asUtf8;
  return { operation: toLabel(operation), author: toLabel(author || systemUser()) };
}

function lifetimeMs({ app }: Call, isBatch: boolean | undefined): number {
  return isBatch ? app.leaseLifetimes.batchMs : app.leaseLifetimes.defaultMs;
}

function route(
  method: string,
  path: string,
  status: number,
  answer: (call: Call, name: string) => Promise<unknown>,
): Route {
  return {
    method,
    path: `/workspaces${path}`,
    access: 'admin',
    handle: async (call) => sendJson(call.response, status, await answer(call, call.params.name ?? '')),
  };
}

/** The body is read first, so that a slow upload never holds the lease. */
function writeRoute(method: string, path: string, planner: changes.Planner): Route {
  return route(method, path, 200, async (call, name) => {
    const { change, warnings, isBatch } = planner(call, await readFields(call));
    const leaseId = call.request.headers['x-lock-id']?.toString();
    const request = { ...writerOf(call), leaseId, lifetimeMs: lifetimeMs(call, isBatch) };
    const written = await call.app.store.workspaces.write(name, request, change);
    return {
      ...describeWorkspace(written, call.app.agentSets),
      warnings: warnings?.length ? warnings : undefined,
    };
  });
}

async function create(call: Call): Promise<unknown> {
  const name =
    asString((await readFields(call)).name)
      ?.trim()
      .normalize() ?? '';
  if (!WORKSPACE_NAME.test(name)) {
    const rule = 'up to 64 letters, digits, ".", "_" or "-", starting with a letter or digit';
    throw invalidRequest(`Send {"name": "NAME"}, with ${rule}.`);
  }
  return describeWorkspace(await call.app.store.workspaces.create(name, writerOf(call)), call.app.agentSets);
}

async function lock(call: Call, name: string): Promise<unknown> {
  const { operation, batch = false } = await readFields(call);
  if ((operation !== undefined && typeof operation !== 'string') || typeof batch !== 'boolean') {
    throw invalidRequest('Send {"operation": "what the lock is for"}, and "batch": true for a long one.');
  }
  const request = { ...writerOf(call, operation), lifetimeMs: lifetimeMs(call, batch) };
  return describeLease(await call.app.store.workspaces.lock(name, request));
}

export const WORKSPACE_ROUTES: Route[] = [
  route('GET', '', 200, async ({ app }) => ({
    workspaces: (await app.store.workspaces.list()).map((one) => describeWorkspace(one, app.agentSets)),
  })),
  route('POST', '', 201, create),
  route('GET', '/:name', 200, async ({ app }, name) =>
    describeWorkspace(await app.store.workspaces.get(name), app.agentSets),
  ),
  route('GET', '/:name/versions', 200, async ({ app }, name) => ({
    versions: (await app.store.workspaces.versions(name)).map(describeVersion),
  })),
  route('GET', '/:name/versions/:version', 200, async ({ app, params }, name) =>
    describeLayer(await app.store.workspaces.version(name, changes.readVersionNumber(params.version))),
  ),
  route('POST', '/:name/lock', 201, lock),
  route('DELETE', '/:name/lock/:lockId', 200, async ({ app, params }, name) => {
    await app.store.workspaces.unlock(name, params.lockId ?? '');
    return { released: true };
  }),
  writeRoute('PATCH', '/:name', changes.switchAgent),
  writeRoute('DELETE', '/:name', changes.removeWorkspace),
  writeRoute('PUT', '/:name/agents', changes.replaceAgents),
  writeRoute('PUT', '/:name/agents/:agent', changes.putAgent),
  writeRoute('DELETE', '/:name/agents/:agent', changes.removeAgent),
  writeRoute('POST', '/:name/rollback', changes.rollBack),
];
