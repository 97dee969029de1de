import { isAsyncFunction } from 'node:util/types';
import * as z from 'zod';
import { suggestNearest } from '../base/nearest';
import { describeIssue } from '../config/checks/describe-issue';
import { conditionSchema, ruleSchema } from '../config/schema/rule';
import type { Agent } from '../routing/agent';
import { type Rule as CheckedRule, createRules, targetsOfRule } from '../routing/strategies/rules';
import { ValidationError } from './errors';
import type { Rule } from './router-types';
import { invalid } from './validate';

// Strict, since a misspelled condition would otherwise match every request.
const dataRuleSchema = z.strictObject({ ...ruleSchema.shape, when: conditionSchema.strict().default({}) });

function checkRule(rule: Rule): CheckedRule {
  const matcher = typeof rule?.when === 'function' ? rule.when : undefined;
  if (isAsyncFunction(matcher)) {
    // Its promise would pass for a match.
    const fix = 'Decide at once, or use a custom strategy, which may wait.';
    throw new ValidationError('invalid_argument', `A rule's "when" can't be async. ${fix}`);
  }
  const { data, error } = dataRuleSchema.safeParse(matcher ? { ...rule, when: {} } : rule, {
    reportInput: true,
  });
  if (!data)
    throw invalid(
      'invalid_argument',
      error.issues.flatMap((issue) => describeIssue(issue, ['rule'])),
    );
  return { ...data, when: matcher ?? data.when };
}

function noSuchTarget({ name, targets }: Agent, target: string): ValidationError {
  const nearest = suggestNearest(
    String(target),
    targets.map(({ id }) => id),
  );
  return new ValidationError('invalid_argument', `The agent "${name}" has no target "${target}".${nearest}`);
}

/** What a program has changed about one agent, which outlasts each new expansion of its selectors. */
export class AgentEdits {
  readonly weights = new Map<string, number>();
  private rules?: CheckedRule[];

  rulesOf(agent: Agent): CheckedRule[] {
    return this.rules ?? agent.config.rules;
  }

  setWeight(agent: Agent, target: string, weight: number): void {
    if (!agent.targets.some(({ id }) => id === target)) throw noSuchTarget(agent, target);
    if (!Number.isFinite(weight) || weight < 0) {
      throw new ValidationError('invalid_argument', 'A weight must be a number, 0 or more.');
    }
    this.weights.set(target, weight);
  }

  addRule(agent: Agent, written: Rule): void {
    const strategy = agent.ownStrategy?.name ?? agent.config.strategy;
    if (strategy !== 'rules' && strategy !== 'fallback') {
      const cause = `The agent "${agent.name}" uses "${strategy}", which has no rules.`;
      throw new ValidationError('invalid_argument', `${cause} Set its "strategy" to "rules".`);
    }
    const rule = checkRule(written);
    if (targetsOfRule(rule, agent.targets).length === 0) throw noSuchTarget(agent, rule.use);
    const others = this.rulesOf(agent).filter(({ name }) => name === undefined || name !== rule.name);
    this.rules = [...others, rule];
  }

  removeRule(agent: Agent, name: string): boolean {
    const others = this.rulesOf(agent).filter((rule) => rule.name !== name);
    if (others.length === this.rulesOf(agent).length) return false;
    this.rules = others;
    return true;
  }

  applyTo(agent: Agent): Agent {
    const { rules, weights } = this;
    const targets = agent.targets.map((target) =>
      target.withWeight(weights.get(target.id) ?? target.config.weight),
    );
    const takesRules = rules && ['rules', 'fallback'].includes(agent.config.strategy);
    return {
      ...agent,
      targets,
      ownStrategy: agent.ownStrategy ?? (takesRules ? createRules(() => rules) : undefined),
    };
  }
}
