// OpenAI marks each message as a remark on the way or as the final answer, and its models stop early when the
// history lacks the marks. Other protocols have no place for them, so the ledger keeps them.
import type { Message } from '../conversation';
import { joinText, keepIfSame, rewriteParts } from '../parts';
import { partsOf, splitTurns } from './history';
import type { SignatureContext } from './reasoning';

export function restorePhases(messages: Message[], { ledger, issuer }: SignatureContext): Message[] {
  const restored = splitTurns(messages).flatMap(({ said, replies }) => {
    const parts = partsOf(said);
    const text = joinText(parts, '');
    const hasCalls = parts.some(({ type }) => type === 'tool-call');
    const phase = text === '' ? undefined : ledger.phaseOf(issuer, { text, hasCalls });
    const mark = (message: Message): Message[] =>
      rewriteParts(message, (part) => (part.type === 'text' ? { ...part, phase } : part));
    return [...(phase ? said.flatMap(mark) : said), ...replies];
  });
  return keepIfSame(messages, restored);
}
