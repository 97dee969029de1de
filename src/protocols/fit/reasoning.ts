// Signed reasoning goes back to its issuer and to no one else. Unsigned reasoning goes where it is wanted.
import { digest } from '../../base/digest';
import type { ProtocolName } from '../../config/schema/provider';
import type { Message, Part, ReasoningPart, Signature } from '../conversation';
import { joinReasoning, keepIfSame, partsOfType, rewrite, rewriteParts } from '../parts';
import type { Destination } from '../protocol';
import { PROTOCOLS } from '../registry';
import type { KeptReasoning, SignatureLedger } from '../signature-ledger';
import { partsOf, splitTurns } from './history';

export interface SignatureContext {
  ledger: SignatureLedger;
  /** Names the target and the key of this attempt. */
  issuer: string;
  /** Set when the target has just refused a signature. It is sent none, and they are listed here. */
  omitted?: string[];
}

function reads(protocol: ProtocolName, { format }: Pick<Signature, 'format'>): boolean {
  return PROTOCOLS[protocol].provider.rules.signatureFormats.includes(format);
}

/** Google's documented stand-in for a call that another model made. */
const FOREIGN_CALL_SIGNATURE: Signature = { format: 'gemini', value: 'skip_thought_signature_validator' };
const REASONING_PLACEHOLDER: ReasoningPart = { type: 'reasoning', text: '(not recorded)' };

/** A signature that Turnout never saw is given the benefit of the doubt, like to like only. */
function formFor(
  signature: Signature,
  context: SignatureContext,
  { protocol, quirks }: Destination,
  isLike: boolean,
): Signature | undefined {
  const issued = context.ledger.lookUp(signature.value);
  if (!issued) {
    const hasPlaceForIt = !quirks.strictHistory || quirks.requiresThoughtSignature;
    return isLike && hasPlaceForIt && reads(protocol, signature) ? signature : undefined;
  }
  const { issuer, ...form } = issued;
  if (issuer !== context.issuer || !reads(protocol, form)) return undefined;
  return isLike && form.format === signature.format ? signature : { ...form, value: signature.value };
}

/** A refusal does not say which signature was at fault, and each would cost every later turn a failed attempt. */
function unlessRefused(
  signature: Signature | undefined,
  { ledger, issuer, omitted }: SignatureContext,
): Signature | undefined {
  if (!signature) return undefined;
  omitted?.push(signature.value);
  return omitted || ledger.wasRefused(issuer, signature.value) ? undefined : signature;
}

function takesUnsigned({ protocol, quirks }: Destination, isLike: boolean): boolean {
  if (quirks.reasoningField) return quirks.reasoningField !== 'none';
  const taken = PROTOCOLS[protocol].provider.rules.takesUnsignedReasoning;
  return quirks.requiresReasoning || taken === 'from-any-client' || (taken === 'like-to-like' && isLike);
}

function recover(kept: KeptReasoning, returnedText: string): ReasoningPart | undefined {
  const text = returnedText.slice(kept.textStart, kept.textStart + kept.textLength);
  if (digest(text) === kept.textDigest) return { type: 'reasoning', text, signature: kept.seal };
  return kept.seal.coversText ? undefined : { type: 'reasoning', text: '', signature: kept.seal };
}

/** Puts back the signatures that the client's protocol could not carry, or that the client threw away. */
function restoreTurn(said: Message[], { ledger, issuer }: SignatureContext): Message[] {
  const parts = partsOf(said);
  const calls = partsOfType(parts, 'tool-call');
  const kept = new Map(calls.map((call) => [call, ledger.keptFor(issuer, call.id)]));
  if (!calls.some((call) => kept.get(call))) return said;
  const withCallSignatures = said.flatMap((message) =>
    rewriteParts(message, (part) => {
      const signature = part.type === 'tool-call' && !part.signature ? kept.get(part)?.callSeal : undefined;
      return signature ? { ...part, signature } : part;
    }),
  );
  const returnedText = joinReasoning(parts);
  const lost = [...kept.values()].flatMap((call) => call?.reasoning ?? []);
  const recovered = lost.flatMap((one) => recover(one, returnedText) ?? []);
  const hasOwn = partsOfType(parts, 'reasoning').some((part) => part.signature);
  if (hasOwn || recovered.length === 0 || recovered.length < lost.length) return withCallSignatures;
  const rest = partsOf(withCallSignatures).filter((part) => part.type !== 'reasoning');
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
  const lacksSignature = quirks.requiresThoughtSignature && !calls.some((call) => call.signature);
  // A forwarded chat message is sent by itself, so its neighbour's reasoning does not count.
  const holder = said.find((message) => message.wire?.tool_calls)?.parts ?? parts;
  const lacksReasoning = quirks.requiresReasoning && !holder.some((part) => part.type === 'reasoning');
  return said.map((message) => {
    if (!calls[0] || !message.parts.includes(calls[0]) || !(lacksSignature || lacksReasoning)) return message;
    const signed = message.parts.map((part) =>
      lacksSignature && part.type === 'tool-call' ? { ...part, signature: FOREIGN_CALL_SIGNATURE } : part,
    );
    return { ...message, parts: lacksReasoning ? [REASONING_PLACEHOLDER, ...signed] : signed };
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
  context: SignatureContext,
  isLike: boolean,
): Message[] {
  const keepsUnsigned = takesUnsigned(destination, isLike);
  const fitPart = (part: Part): Part | Part[] => {
    if (part.type !== 'reasoning' && part.type !== 'tool-call') return part;
    const signature =
      part.signature && unlessRefused(formFor(part.signature, context, destination, isLike), context);
    if (part.type === 'tool-call') return signature === part.signature ? part : { ...part, signature };
    if (!signature && (!keepsUnsigned || (part.signature && part.text === ''))) return [];
    return signature === part.signature ? part : { type: 'reasoning', text: part.text, signature };
  };
  const fitted = splitTurns(messages).flatMap(({ said, replies }) => {
    const filtered = rewrite(restoreTurn(said, context), (message) => rewriteParts(message, fitPart));
    const named = filtered.map((message) => renameReasoning(message, destination));
    return [...supplyStandIns(named, destination), ...replies];
  });
  return keepIfSame(messages, fitted);
}
