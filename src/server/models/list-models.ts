import type { JsonObject } from '../../base/json/value';
import { AUTO_MODEL } from '../../config/values/target-name';
import type { ModelFacts } from '../../providers/facts';
import { modelsOf } from '../../providers/provider';
import { isUsable } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import { sendJson } from '../http/respond';
import type { Call } from '../http/route';
import { decodeSegment } from '../http/route-table';

/** What a request's `model` can be: `auto`, the agents, then each provider's models. */
export function modelNames({ app, workspace }: Call): string[] {
  const { agents, providers } = app.agentSets.of(workspace).agentSet;
  const inAgents = [...agents.values()].flatMap(({ targets }) => targets.filter(({ provider }) => provider));
  const listed = [...providers.values()].flatMap((provider) =>
    modelsOf(provider).map((model) => `${provider.name}/${model}`),
  );
  const auto = agents.size > 0 ? [AUTO_MODEL] : [];
  return [...new Set([...auto, ...agents.keys(), ...inAgents.map(({ id }) => id), ...listed])];
}

/** Turnout does not know when a model was made. */
export const EPOCH = new Date(0).toISOString();

/** Those of the first target, which is the one that a client should plan for. */
export function limitsOf({ targets }: Agent): Pick<ModelFacts, 'maxContext' | 'maxOutput'> {
  return (targets.find(isUsable) ?? targets[0])?.facts ?? {};
}

function describeForOpenAi(id: string): JsonObject {
  return { id, object: 'model', created: 0, owned_by: 'turnout' };
}

function describeForAnthropic(id: string, agent: Agent | undefined): JsonObject {
  const { maxContext = null, maxOutput = null } = agent ? limitsOf(agent) : {};
  const limits = { max_input_tokens: maxContext, max_tokens: maxOutput };
  return { type: 'model', id, display_name: id, created_at: EPOCH, capabilities: null, ...limits };
}

/** With no `limit` it is one page, because some clients never ask for a second. */
function pageForAnthropic(call: Call): JsonObject {
  const { agentSet, chosen } = call.app.agentSets.of(call.workspace);
  const query = new URLSearchParams(call.search);
  const names = modelNames(call);
  const after = names.slice(names.indexOf(query.get('after_id') ?? '') + 1);
  const limit = Number(query.get('limit'));
  const page = limit >= 1 ? after.slice(0, limit) : after;
  const agentOf = (id: string): Agent | undefined =>
    id === AUTO_MODEL ? agentSet.activeAgent(chosen) : agentSet.agents.get(id);
  return {
    data: page.map((id) => describeForAnthropic(id, agentOf(id))),
    has_more: page.length < after.length,
    first_id: page[0] ?? null,
    last_id: page.at(-1) ?? null,
  };
}

function isFromAnthropicClient({ request }: Call): boolean {
  return request.headers['anthropic-version'] !== undefined;
}

export function listModels(call: Call): void {
  if (isFromAnthropicClient(call)) sendJson(call.response, 200, pageForAnthropic(call));
  else sendJson(call.response, 200, { object: 'list', data: modelNames(call).map(describeForOpenAi) });
}

export function showModel(call: Call): void {
  const id = decodeSegment(call.params.id ?? '');
  const { agentSet, chosen } = call.app.agentSets.of(call.workspace);
  const agent = agentSet.resolve(id, chosen);
  const model = isFromAnthropicClient(call) ? describeForAnthropic(id, agent) : describeForOpenAi(id);
  sendJson(call.response, 200, model);
}
