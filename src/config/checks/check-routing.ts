// Routing settings that are valid one by one, and yet would not do what their author meant.
import { suggestNearest } from '../../base/nearest';
import type { AgentConfig } from '../schema/agent';
import { TAG_PREFIX } from '../schema/rule';
import { type ConfigProblem, configError, configWarning } from './problem';

/** What a rule can name. Nothing when a selector or a bare id leaves that open until the models are known. */
function usableNames({ models }: AgentConfig): string[] | undefined {
  const names: string[] = [];
  for (const entry of models) {
    const id =
      typeof entry === 'string' ? entry : entry.provider && entry.model && `${entry.provider}/${entry.model}`;
    if (!id?.includes('/')) return undefined;
    names.push(id, id.slice(id.indexOf('/') + 1));
  }
  return names;
}

function* checkRules(name: string, agent: AgentConfig): Generator<ConfigProblem> {
  const tags = agent.models.flatMap((entry) => (typeof entry === 'string' ? [] : (entry.tags ?? [])));
  for (const [index, { use, when }] of agent.rules.entries()) {
    const path = ['agents', name, 'rules', index];
    const known = use.startsWith(TAG_PREFIX) ? tags.map((tag) => TAG_PREFIX + tag) : usableNames(agent);
    if (known && !known.includes(use)) {
      const cause = `"${use}" is none of this agent's "models", so the rule does nothing.`;
      yield configWarning([...path, 'use'], cause + suggestNearest(use, known));
    }
    if ((when.min_tokens ?? 0) > (when.max_tokens ?? Infinity)) {
      yield configWarning(
        [...path, 'when'],
        '"min_tokens" is above "max_tokens", so the rule never matches.',
      );
    }
  }
}

export function* checkRouting(name: string, agent: AgentConfig): Generator<ConfigProblem> {
  const path = ['agents', name];
  const { strategy, router_model, rules } = agent;
  if (strategy === 'llm' && router_model === undefined) {
    const fix = 'Add "router_model", such as a small, fast "provider/model".';
    yield configError([...path, 'strategy'], `"llm" needs a model that picks the target. ${fix}`);
  }
  if (strategy !== 'llm' && router_model !== undefined) {
    yield configWarning([...path, 'router_model'], 'This is ignored. Set "strategy" to "llm" to use it.');
  }
  if (strategy !== 'rules' && rules.length > 0) {
    yield configWarning([...path, 'rules'], 'These are ignored. Set "strategy" to "rules" to use them.');
  }
  yield* checkRules(name, agent);
}
