// An assistant that is off its plan goes on naming the plan's models.
import { AUTO_MODEL } from '../../config/values/target-name';
import { matchesGlob } from '../../routing/glob';
import type { Call } from '../http/route';

export function namesAgent({ app, workspace }: Call, model: string): boolean {
  return model === AUTO_MODEL || app.agentSets.of(workspace).agentSet.agents.has(model);
}

/** The active agent, unless the config routes that name itself. */
export function inPlaceOfPlan(call: Call, model: string): string {
  const { aliases } = call.app.config.current;
  const isAliased = Object.keys(aliases).some((pattern) => matchesGlob(pattern, model));
  return isAliased || namesAgent(call, model) ? model : AUTO_MODEL;
}

/** Only on Anthropic's routes, which are those that Claude Code calls. */
export function inPlaceOfClaudePlan(call: Call, model: string): string {
  if (!call.app.plans.claudeLimit) return model;
  return model.startsWith('claude-') && call.path.includes('messages') ? inPlaceOfPlan(call, model) : model;
}
