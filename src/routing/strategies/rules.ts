import { type Condition, type RuleConfig, TAG_PREFIX } from '../../config/schema/rule';
import type { Target } from '../../providers/target';
import type { Features } from '../feature-types';
import { plainFeatures } from '../features';
import { type Strategy, type StrategyInput, withRestAsListed } from './strategy';

/** Only the library can give a function. */
export type Rule = Omit<RuleConfig, 'when'> & { when: Condition | ((features: Features) => boolean) };

const EXACT_KEYS = ['priority', 'has_tool_calls', 'has_tools', 'has_images', 'complexity'] as const;

function meets(when: Condition, features: Features): boolean {
  const { min_messages = 0, min_tokens, max_tokens, metadata = {} } = when;
  // OpenAI takes only text as metadata, so a rule's 2 or true also matches "2" or "true".
  const hasValue = ([key, value]: [string, unknown]): boolean =>
    typeof features.metadata[key] !== 'object' && `${features.metadata[key]}` === `${value}`;
  return (
    features.message_count >= min_messages &&
    Object.entries(metadata).every(hasValue) &&
    EXACT_KEYS.every((key) => when[key] === undefined || when[key] === features[key]) &&
    (min_tokens === undefined || features.total_tokens >= min_tokens) &&
    (max_tokens === undefined || features.total_tokens <= max_tokens)
  );
}

function matches({ when }: Rule, features: Features): boolean {
  if (typeof when !== 'function') return meets(when, features);
  try {
    return when(plainFeatures(features));
  } catch {
    return false;
  }
}

export function targetsOfRule({ use }: Pick<Rule, 'use'>, targets: Target[]): Target[] {
  if (!use.startsWith(TAG_PREFIX)) return targets.filter(({ id, model }) => use === id || use === model);
  return targets.filter(({ config }) => config.tags?.includes(use.slice(TAG_PREFIX.length)));
}

export function createRules(rulesOf: (input: StrategyInput) => Rule[]): Strategy {
  return {
    name: 'rules',
    spreadsLoad: false,
    favourites(input) {
      const firsts = rulesOf(input).flatMap((rule) => targetsOfRule(rule, input.targets).slice(0, 1));
      return [
        ...firsts,
        ...this.order(input)
          .slice(0, 1)
          .map(({ target }) => target),
      ];
    },
    order(input) {
      const { targets, features } = input;
      const matching = rulesOf(input)
        .map((rule, index) => ({ ...rule, label: rule.name ? `"${rule.name}"` : index + 1 }))
        .filter((rule) => matches(rule, features))
        .sort((one, other) => other.priority - one.priority);
      const chosen = matching.flatMap((rule) =>
        targetsOfRule(rule, targets).map((target) => ({ target, reason: `Rule ${rule.label} matches` })),
      );
      return withRestAsListed(
        chosen,
        targets,
        matching.length > 0 ? 'As listed' : 'No rule matches: as listed',
      );
    },
  };
}

export const rules = createRules(({ agent }) => agent.rules);
