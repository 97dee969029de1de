// Agents cut down to the targets that can serve one request.
import type { Target } from '../providers/target';
import type { Agent } from './agent';

/** With one target there is nothing to choose, so no strategy runs and no router model is asked. */
export function withOnly(agent: Agent, target: Target): Agent {
  return {
    ...agent,
    config: { ...agent.config, strategy: 'simple' },
    ownStrategy: undefined,
    targets: [target],
  };
}

/** Gateways put the maker before a model's id, and Ollama its default tag after it. */
function modelIdentity({ model }: Target): string {
  return model
    .slice(model.lastIndexOf('/') + 1)
    .replace(/:latest$/, '')
    .toLowerCase();
}

/**
 * Vectors of two models don't mix. The first that is listed decides, however it fares and whatever the
 * strategy, because the client will compare today's vectors with yesterday's.
 */
export function withFirstModelOnly(agent: Agent): Agent {
  const [model] = agent.targets.map(modelIdentity);
  return { ...agent, targets: agent.targets.filter((target) => modelIdentity(target) === model) };
}
