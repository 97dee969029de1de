// What each write route does to a workspace. The lease is not their concern.
import { isObject, type JsonObject } from '../../base/json/value';
import { suggestNearest } from '../../base/nearest';
import { formatProblem, isError } from '../../config/checks/problem';
import { validateAgents } from '../../config/checks/validate-agent';
import { ClientError, invalidRequest } from '../../protocols/client-error';
import { readVersion } from '../../store/workspaces/history';
import type { Layer } from '../../store/workspaces/workspace';
import type { Change } from '../../store/workspaces/workspaces';
import type { Call } from '../http/route';

export interface Plan {
  change: Change;
  warnings?: string[];
  isBatch?: boolean;
}

export type Planner = (call: Call, body: JsonObject) => Plan;

const LARGEST_VERSION = 2 ** 31 - 1;

function checkAgents({ app }: Call, written: JsonObject): { agents: Layer['agents']; warnings: string[] } {
  if (/\\u0000/.test(JSON.stringify(Object.keys(written))))
    throw invalidRequest("An agent's name can't hold NUL.");
  const { agents, problems } = validateAgents(written, app.config.current);
  const messages = (agents ? problems : problems.filter(isError)).map((problem) =>
    formatProblem('', problem),
  );
  if (!agents) throw new ClientError(400, 'invalid_agent', messages.join('\n'));
  return { agents, warnings: messages };
}

function agentNames({ app }: Call, agents: Layer['agents']): string[] {
  return [...app.engine.agentSet.agents.keys(), ...Object.keys(agents)];
}

/** Removing the chosen agent also ends the choice. */
function withAgents(call: Call, current: Layer, agents: Layer['agents']): Layer {
  const { activeAgent } = current;
  const isRemoved =
    activeAgent !== null &&
    Object.hasOwn(current.agents, activeAgent) &&
    !agentNames(call, agents).includes(activeAgent);
  return { activeAgent: isRemoved ? null : activeAgent, agents };
}

export const switchAgent: Planner = (call, { active_agent: written }) => {
  if (written !== null && typeof written !== 'string') {
    throw invalidRequest('Send {"active_agent": "NAME"}, or null to follow the default.');
  }
  const activeAgent = written?.trim().normalize() ?? null;
  const change: Change = ({ agents }) => {
    const names = agentNames(call, agents);
    if (activeAgent === null || names.includes(activeAgent)) return { activeAgent, agents };
    const message = `There is no agent "${activeAgent}".${suggestNearest(activeAgent, names)}`;
    throw new ClientError(400, 'unknown_agent', `${message} The agents are: ${names.join(', ') || 'none'}.`);
  };
  return { change };
};

export const putAgent: Planner = (call, body) => {
  const { agents, warnings } = checkAgents(call, { [call.params.agent ?? '']: body });
  return { warnings, change: (current) => withAgents(call, current, { ...current.agents, ...agents }) };
};

export const replaceAgents: Planner = (call, body) => {
  // `{"agents": {…}}`, as a workspace is read, means the same as the bare map.
  const isWrapped = isObject(body.agents) && !Array.isArray(body.agents.models);
  const { agents, warnings } = checkAgents(call, isWrapped ? (body.agents as JsonObject) : body);
  return { warnings, isBatch: true, change: (current) => withAgents(call, current, agents) };
};

export const removeAgent: Planner = (call) => ({
  change(current) {
    const { agent = '' } = call.params;
    if (!Object.hasOwn(current.agents, agent)) {
      const message = `Workspace "${current.name}" has no agent "${agent}" of its own.`;
      throw new ClientError(
        404,
        'unknown_agent',
        `${message} To remove one of the config file's, edit the file.`,
      );
    }
    const others = Object.entries(current.agents).filter(([name]) => name !== agent);
    return withAgents(call, current, Object.fromEntries(others));
  },
});

export const removeWorkspace: Planner = () => ({ change: () => 'removed' });

export function readVersionNumber(written: unknown): number {
  const version = typeof written === 'string' ? Number(written) : written;
  if (typeof version === 'number' && Number.isInteger(version) && version >= 0 && version <= LARGEST_VERSION)
    return version;
  throw invalidRequest('"version" must be a whole number from the list of versions.');
}

export const rollBack: Planner = (_call, body) => {
  const version = readVersionNumber(body.version);
  return { change: ({ name }, query) => readVersion(query, name, version) };
};
