import type { JsonObject } from '../../base/json/value';
import { AUTO_MODEL } from '../../config/values/target-name';
import { invalidRequest } from '../../protocols/client-error';
import type { Agent } from '../../routing/agent';
import { sendJson } from '../http/respond';
import type { Call } from '../http/route';
import { decodeSegment } from '../http/route-table';
import { limitsOf, modelNames } from './list-models';

const METHODS = ['generateContent', 'countTokens'];

function describe(name: string, agent: Agent | undefined): JsonObject {
  const { maxContext, maxOutput } = agent ? limitsOf(agent) : {};
  return {
    name: `models/${name}`,
    displayName: name,
    inputTokenLimit: maxContext,
    outputTokenLimit: maxOutput,
    supportedGenerationMethods: METHODS,
  };
}

/** With no `pageSize` it is one page, because some clients never ask for a second. */
export function listGeminiModels(call: Call): void {
  const { agentSet, chosen } = call.app.agentSets.of(call.workspace);
  const query = new URLSearchParams(call.search);
  const names = modelNames(call);
  const start = Number(query.get('pageToken'));
  if (!Number.isInteger(start) || start < 0) {
    throw invalidRequest('"pageToken" must be the "nextPageToken" of an earlier page.');
  }
  const size = Math.floor(Number(query.get('pageSize')));
  const end = size >= 1 ? start + size : names.length;
  const agentOf = (name: string): Agent | undefined =>
    name === AUTO_MODEL ? agentSet.activeAgent(chosen) : agentSet.agents.get(name);
  sendJson(call.response, 200, {
    models: names.slice(start, end).map((name) => describe(name, agentOf(name))),
    nextPageToken: end < names.length ? String(end) : undefined,
  });
}

export function showGeminiModel(call: Call): void {
  const name = decodeSegment(call.params.model ?? '');
  const { agentSet, chosen } = call.app.agentSets.of(call.workspace);
  sendJson(call.response, 200, describe(name, agentSet.resolve(name, chosen)));
}
