// Rules that name a model which is removed or replaced.
import { TAG_PREFIX } from '../../../config/schema/rule';
import type { Draft } from './draft';
import { type Entry, targetName } from './entries';

/** What a rule's `use` can call these entries. */
export function ruleNamesOf(entries: Entry[]): string[] {
  return entries.flatMap(({ provider = '', model, tags, targets }) => {
    const named = model === undefined ? targets : [{ provider, model }, ...targets];
    return [...named.flatMap((one) => [targetName(one), one.model]), ...tags.map((tag) => TAG_PREFIX + tag)];
  });
}

/** Has the rules that use one of these names use another, or removes them when there is none. */
export function redirectRules(draft: Draft, agent: string, names: string[], replacement?: string): void {
  const rules = ['agents', agent, 'rules'];
  for (const index of draft.indices(rules).toReversed()) {
    const use = draft.nameAt([...rules, index, 'use']) ?? '';
    if (!names.includes(use)) continue;
    if (replacement === undefined) {
      draft.remove([...rules, index]);
      draft.sideEffects.push(`${agent} loses its rule for ${use}.`);
    } else {
      draft.set([...rules, index, 'use'], replacement);
    }
  }
}
