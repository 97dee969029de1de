import { VERSION } from '../../base/version';
import { formatProblem } from '../../config/checks/problem';
import type { Engine } from '../../dispatch/engine';
import type { Provider } from '../../providers/provider';
import type { AgentSet } from '../../routing/agent-set';
import { modelWarnings, unknownModels } from '../../routing/model-warnings';
import type { App } from '../app';
import { describePlans } from '../plans/describe-plans';
import { providerAllowance } from '../providers/allowance';
import { describeLease } from '../workspaces/describe';
import { lostChoiceWarnings } from '../workspaces/renamed-agents';
import { readRecentRequests } from './conditions/recent-requests';
import { describeAgent, describeRequest, describeTarget } from './describe-agent';
import type { BreakerStateName, ProviderState, ProxyState, TargetState } from './state-types';

const SEVERITY: Record<BreakerStateName, number> = { closed: 0, half_open: 1, open: 2, force_open: 2 };

function describeProvider({ name, unavailable }: Provider, targets: TargetState[]): ProviderState {
  const worst = new Map<string, TargetState>();
  for (const target of targets.filter(({ provider }) => provider === name)) {
    const known = worst.get(target.model);
    if (!known || SEVERITY[target.state] > SEVERITY[known.state]) worst.set(target.model, target);
  }
  const models = [...worst.values()];
  const out = models.filter(({ available }) => !available);
  if (unavailable) return { name, condition: 'unavailable', reason: unavailable, models };
  if (out.length === 0) return { name, condition: 'ok', models };
  return {
    name,
    condition: out.length === models.length ? 'down' : 'degraded',
    reason: out[0]?.reason,
    models,
  };
}

/** Throws for a workspace that does not exist. */
export function describeState(app: App, workspace: string): ProxyState {
  const { url, engine, agentSets, config, store } = app;
  const { agentSet, chosen } = agentSets.of(workspace);
  const recent = readRecentRequests(engine.requests);
  const agents = [...agentSet.agents.values()].map((agent) => describeAgent(engine, recent, agentSet, agent));
  const direct = [...agentSet.directAgents.values()].map((agent) =>
    describeAgent(engine, recent, agentSet, agent),
  );
  const activeName = agentSet.activeAgent(chosen)?.name;
  const active = agents.find(({ name }) => name === activeName);
  const targets = [...agents, ...direct].flatMap((agent) => agent.targets);
  const { version = 1, lease } = store.workspaces.known.get(workspace) ?? {};
  const { secretNames, ...status } = config.status;
  const ofAgents = [
    ...modelWarnings(agentSet, engine.clock.now()),
    ...lostChoiceWarnings(chosen, activeName),
  ];
  const problems = [...status.problems, ...ofAgents];
  const warnings = [...status.warnings, ...ofAgents.map((problem) => formatProblem(status.path, problem))];
  return {
    version: VERSION,
    url,
    active_agent: activeName,
    aliases: Object.keys(agentSet.config.aliases),
    workspace: {
      name: workspace,
      version,
      lock: lease && lease.expiresAt > engine.clock.now() ? describeLease(lease) : undefined,
    },
    agents,
    providers: [...agentSet.providers.values()].map((provider) => {
      const state = describeProvider(provider, targets);
      return { ...state, ...providerAllowance(engine, provider, state.models) };
    }),
    plans: describePlans(app, active),
    clients: [...recent.clients].map(([name, record]) => ({
      name,
      ...describeRequest(record),
      turned_away: record.turned_away,
    })),
    config: {
      ...status,
      problems,
      warnings,
      secret_names: secretNames,
      implied_agent: config.current.hasImpliedAgent,
    },
    unknown_models: unknownModels(agentSet),
    store_problem: store.problem,
  };
}

/** Each agent's targets as they are listed, where the state has them in the order that they would be tried. */
export function describeHealth(
  engine: Engine,
  agentSet: AgentSet,
): { agents: Record<string, TargetState[]> } {
  const agents = [...agentSet.agents.values()];
  const recent = readRecentRequests(engine.requests);
  const entries = agents.map(({ name, targets }) => [
    name,
    targets.map((target, position) => describeTarget(engine, recent, target, position)),
  ]);
  return { agents: Object.fromEntries(entries) };
}
