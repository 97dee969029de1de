// Signed reasoning goes back to its issuer and to no one else. Unsigned reasoning goes where it is wanted.
import { digest } from '../../base/digest';
import type { ProtocolName } from '../../config/schema/provider';
import type { Message, Part, ReasoningPart, Seal } from '../conversation';
import { joinReasoning, keepIfSame, partsOfType, rewrite, rewriteParts } from '../parts';
import type { Destination } from '../protocol';
import type { KeptReasoning, SealLedger } from '../seal-ledger';
import { partsOf, splitTurns } from './history';

export interface SealContext {
  ledger: SealLedger;
  /** Names the target and the key of this attempt. */
  issuer: string;
  /** The target has just refused a signature, so it is sent none of these, now or later. */
  withoutSeals: boolean;
}

const READ_BY: Record<Seal['format'], ProtocolName> = {
  'anthropic-thinking': 'anthropic',
  'anthropic-redacted': 'anthropic',
  responses: 'openai-responses',
  'responses-id': 'openai-responses',
  openrouter: 'openai-chat',
  gemini: 'openai-chat',
};

/** Google's documented stand-in for a call that another model made. */
const FOREIGN_CALL_SEAL: Seal = { format: 'gemini', value: 'skip_thought_signature_validator' };
const REASONING_PLACEHOLDER: ReasoningPart = { type: 'reasoning', text: '(not recorded)' };

/** A seal that Turnout never saw is given the benefit of the doubt, like to like only. */
function formFor(
  seal: Seal,
  context: SealContext,
  { protocol, quirks }: Destination,
  isLike: boolean,
): Seal | undefined {
  const issued = context.ledger.lookUp(seal.value);
  if (!issued) {
    const hasPlaceForIt = !quirks.strictHistory || quirks.requiresThoughtSignature;
    return isLike && hasPlaceForIt && READ_BY[seal.format] === protocol ? seal : undefined;
  }
  const { issuer, ...form } = issued;
  if (issuer !== context.issuer || READ_BY[form.format] !== protocol) return undefined;
  return isLike && form.format === seal.format ? seal : { ...form, value: seal.value };
}

/** A refusal does not say which seal was at fault, and each would cost every later turn a failed attempt. */
function unlessRefused(
  seal: Seal | undefined,
  { ledger, issuer, withoutSeals }: SealContext,
): Seal | undefined {
  if (!seal) return undefined;
  if (withoutSeals) ledger.noteRefusal(issuer, seal.value);
  return ledger.wasRefused(issuer, seal.value) ? undefined : seal;
}

function takesUnsigned({ protocol, quirks }: Destination, isLike: boolean): boolean {
  if (quirks.reasoningField) return quirks.reasoningField !== 'none';
  return protocol === 'ollama' || quirks.requiresReasoning === true || (protocol === 'openai-chat' && isLike);
}

function recover(kept: KeptReasoning, returnedText: string): ReasoningPart | undefined {
  const text = returnedText.slice(kept.textStart, kept.textStart + kept.textLength);
  if (digest(text) === kept.textDigest) return { type: 'reasoning', text, seal: kept.seal };
  return kept.seal.coversText ? undefined : { type: 'reasoning', text: '', seal: kept.seal };
}

/** Puts back the seals that the client's protocol could not carry, or that the client threw away. */
function restoreTurn(said: Message[], { ledger, issuer }: SealContext): Message[] {
  const parts = partsOf(said);
  const calls = partsOfType(parts, 'tool-call');
  const kept = new Map(calls.map((call) => [call, ledger.keptFor(issuer, call.id)]));
  if (!calls.some((call) => kept.get(call))) return said;
  const withCallSeals = said.flatMap((message) =>
    rewriteParts(message, (part) => {
      const seal = part.type === 'tool-call' && !part.seal ? kept.get(part)?.callSeal : undefined;
      return seal ? { ...part, seal } : part;
    }),
  );
  const returnedText = joinReasoning(parts);
  const lost = [...kept.values()].flatMap((call) => call?.reasoning ?? []);
  const recovered = lost.flatMap((one) => recover(one, returnedText) ?? []);
  const hasOwn = partsOfType(parts, 'reasoning').some((part) => part.seal);
  if (hasOwn || recovered.length === 0 || recovered.length < lost.length) return withCallSeals;
  const rest = partsOf(withCallSeals).filter((part) => part.type !== 'reasoning');
  return [
    {
      role: 'assistant',
      parts: [...recovered, ...rest],
      wire: said.length === 1 ? said[0]?.wire : undefined,
    },
  ];
}

/** Gives a turn with tool calls what some targets demand of one, when another model wrote it. */
function supplyStandIns(said: Message[], { quirks }: Destination): Message[] {
  if (!quirks.requiresThoughtSignature && !quirks.requiresReasoning) return said;
  const parts = partsOf(said);
  const calls = partsOfType(parts, 'tool-call');
  const lacksSeal = quirks.requiresThoughtSignature && !calls.some((call) => call.seal);
  // A forwarded chat message is sent by itself, so its neighbour's reasoning does not count.
  const holder = said.find((message) => message.wire?.tool_calls)?.parts ?? parts;
  const lacksReasoning = quirks.requiresReasoning && !holder.some((part) => part.type === 'reasoning');
  return said.map((message) => {
    if (!calls[0] || !message.parts.includes(calls[0]) || !(lacksSeal || lacksReasoning)) return message;
    const sealed = message.parts.map((part) =>
      lacksSeal && part.type === 'tool-call' ? { ...part, seal: FOREIGN_CALL_SEAL } : part,
    );
    return { ...message, parts: lacksReasoning ? [REASONING_PLACEHOLDER, ...sealed] : sealed };
  });
}

/** A chat message whose reasoning is under a name that the target does not know must be written again. */
function renameReasoning(message: Message, { quirks }: Destination): Message {
  const { wire } = message;
  if (!wire || !quirks.reasoningField) return message;
  const isMisnamed = (field: string): boolean => field in wire && field !== quirks.reasoningField;
  return ['reasoning_content', 'reasoning'].some(isMisnamed) ? { ...message } : message;
}

export function fitReasoning(
  messages: Message[],
  destination: Destination,
  context: SealContext,
  isLike: boolean,
): Message[] {
  const keepsUnsigned = takesUnsigned(destination, isLike);
  const fitPart = (part: Part): Part | Part[] => {
    if (part.type !== 'reasoning' && part.type !== 'tool-call') return part;
    const seal = part.seal && unlessRefused(formFor(part.seal, context, destination, isLike), context);
    if (part.type === 'tool-call') return seal === part.seal ? part : { ...part, seal };
    if (!seal && (!keepsUnsigned || (part.seal && part.text === ''))) return [];
    return seal === part.seal ? part : { type: 'reasoning', text: part.text, seal };
  };
  const fitted = splitTurns(messages).flatMap(({ said, replies }) => {
    const filtered = rewrite(restoreTurn(said, context), (message) => rewriteParts(message, fitPart));
    const named = filtered.map((message) => renameReasoning(message, destination));
    return [...supplyStandIns(named, destination), ...replies];
  });
  return keepIfSame(messages, fitted);
}
