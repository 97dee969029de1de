import { digest } from '../../base/digest';
import type { Quirks } from '../../config/presets/quirks';
import type { Message, Part } from '../conversation';
import { partsOfType, rewriteParts } from '../parts';
import { pairResults, partsOf, splitTurns } from './history';

type IdRule = NonNullable<Quirks['toolIds']>;

const ACCEPTED: Record<IdRule, RegExp> = {
  any: /./s,
  'up-to-40': /^.{1,40}$/s,
  'up-to-64': /^.{1,64}$/s,
  word: /^[\w-]+$/,
  'nine-alphanumerics': /^[A-Za-z0-9]{9}$/,
};

/**
 * Made from the id alone, so a conversation's earlier turns keep their bytes and the prompt cache holds.
 * `rounds` says where the search for each id left off, or many calls with one id would take quadratic time.
 */
function substitute(
  id: string,
  rule: IdRule,
  used: ReadonlySet<string>,
  rounds: Map<string, number>,
): string {
  for (let round = rounds.get(id) ?? 0; ; round++) {
    const seed = `${id}\n${round}`;
    const candidate = rule === 'nine-alphanumerics' ? digest(seed, 9) : `call_${digest(seed)}`;
    rounds.set(id, round + 1);
    if (!used.has(candidate)) return candidate;
  }
}

/**
 * Replaces, in a call and its result alike, each id that the target would reject or that is used twice.
 * `takesReuse`: a later turn may use an id again, as models that number their calls do.
 */
export function fitIds(messages: Message[], rule: IdRule, takesReuse: boolean): Message[] {
  const used = new Set<string>();
  const rounds = new Map<string, number>();
  const replaced = new Map<Part, Part>();
  let pairs: ReturnType<typeof pairResults> | undefined;
  for (const { said } of splitTurns(messages)) {
    if (takesReuse) {
      used.clear();
      rounds.clear();
    }
    for (const call of partsOfType(partsOf(said), 'tool-call')) {
      const id =
        ACCEPTED[rule].test(call.id) && !used.has(call.id)
          ? call.id
          : substitute(call.id, rule, used, rounds);
      used.add(id);
      if (id === call.id) continue;
      pairs ??= pairResults(messages);
      const result = pairs.get(call);
      replaced.set(call, { ...call, id });
      if (result) replaced.set(result, { ...result, callId: id });
    }
  }
  if (replaced.size === 0) return messages;
  return messages.flatMap((message) => rewriteParts(message, (part) => replaced.get(part) ?? part));
}
