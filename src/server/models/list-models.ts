import type { JsonObject } from '../../base/json/value';
import { AUTO_MODEL } from '../../config/target-name';
import { sendJson } from '../http/respond';
import type { Call } from '../http/route';
import { decodeSegment } from '../http/route-table';

/** What a request's `model` can be: `auto`, the agents, then each provider's models. */
export function modelNames({ app, workspace }: Call): string[] {
  const { agents, providers } = app.rosters.of(workspace).roster;
  const inAgents = [...agents.values()].flatMap(({ targets }) => targets.filter(({ provider }) => provider));
  const listed = [...providers.values()].flatMap(({ name, config }) =>
    config.models.map((model) => `${name}/${model}`),
  );
  const auto = agents.size > 0 ? [AUTO_MODEL] : [];
  return [...new Set([...auto, ...agents.keys(), ...inAgents.map(({ id }) => id), ...listed])];
}

function describe(id: string): JsonObject {
  return { id, object: 'model', created: 0, owned_by: 'turnout' };
}

export function listModels(call: Call): void {
  sendJson(call.response, 200, { object: 'list', data: modelNames(call).map(describe) });
}

export function showModel({ app, workspace, params, response }: Call): void {
  const id = decodeSegment(params.id ?? '');
  const { roster, chosen } = app.rosters.of(workspace);
  roster.resolve(id, chosen);
  sendJson(response, 200, describe(id));
}
