// Decides whether a target's answer goes to the client as it came, or is mended and written afresh.

import { isFalseSuccess } from '../../protocols/answer/empty';
import { Rewriter } from '../../protocols/answer/rewriter';
import type { Conversation } from '../../protocols/conversation';
import { PROTOCOLS } from '../../protocols/registry';
import { mustSearch } from '../../protocols/search';
import type { UsableTarget } from '../../providers/target';
import type { ModelRequest } from '../request';
import type { Outgoing } from './build-attempt';
import type { HoldingPlan } from './held-answer';
import { OutputMeter } from './output-meter';

export interface AnswerSource {
  target: UsableTarget;
  isStreaming: boolean;
  mintId(): string;
  recordSignatures: HoldingPlan['recordSignatures'];
}

const NO_STOPS: string[] = [];

function mayCallTools({ tools, toolChoice, output, untranslatable }: Conversation): boolean {
  return tools.length > 0 && toolChoice !== 'none' && !output && untranslatable.length === 0;
}

/** A target that is known to search, and got the client's own request unchanged, needs no check. */
function needsSearch(
  { incoming, task }: ModelRequest,
  { destination, prepared, repairs }: Outgoing,
): boolean {
  return (
    !task && mustSearch(incoming.conversation) && !(destination.canSearch && prepared.isForwarded && !repairs)
  );
}

/** Whether nothing goes to the client until the answer is complete, and so known to be sound. */
export function isHeld(request: ModelRequest, outgoing: Outgoing): boolean {
  const { stream, conversation } = request.incoming;
  return (
    !stream ||
    request.agent.config.delivery === 'whole' ||
    conversation.compacts ||
    needsSearch(request, outgoing)
  );
}

function meterFor(
  { incoming, agentSet }: ModelRequest,
  { destination }: Outgoing,
  passesThrough: boolean,
): OutputMeter {
  const { max_output_characters, max_answer_bytes } = agentSet.config.server;
  const isRepeated =
    PROTOCOLS[incoming.protocol].repeatsAnswer || PROTOCOLS[destination.protocol].repeatsAnswer;
  return new OutputMeter(Math.min(max_output_characters, max_answer_bytes), isRepeated || !passesThrough);
}

export function planHolding(
  request: ModelRequest,
  outgoing: Outgoing,
  { target, isStreaming, mintId, recordSignatures }: AnswerSource,
): HoldingPlan {
  const { incoming, sink, task } = request;
  const { destination, prepared } = outgoing;
  const { conversation } = incoming;
  const { aliases, isForwarded, dropped, route } = prepared;
  const isChat = !task || (conversation.compacts === true && !route);
  const stops = (destination.overrides.stop ?? conversation.settings.stop)?.filter(Boolean) ?? NO_STOPS;
  const lostStops = stops.length > 0 && dropped.includes('stop') && conversation.untranslatable.length === 0;
  const needsUndoing = destination.addsUsageRequest || aliases.size > 0 || lostStops;
  const isInClientsForm = (isForwarded && !needsUndoing) || route?.writesForClient === true;
  const canRelay = sink.takesWire && isInClientsForm && isStreaming === incoming.stream;
  const writesCallsAsText = destination.options.text_tool_calls ?? target.provider.preset.local === true;
  const readsTextCalls = isChat && writesCallsAsText && mayCallTools(conversation);
  const needsRewriter = !canRelay || readsTextCalls;
  const passesThrough = isStreaming && incoming.stream && sink.takesWire && !readsTextCalls;
  // A whole answer that goes on as it came is bounded by its bytes alone.
  const isMetered = isStreaming || needsRewriter;
  return {
    meter: isMetered ? meterFor(request, outgoing, passesThrough) : undefined,
    sink,
    recordSignatures,
    canRelay,
    needsSearch: needsSearch(request, outgoing),
    rewriter: needsRewriter
      ? new Rewriter({ conversation, aliases, mintId, isChat, stops, readsTextCalls })
      : undefined,
    isFalseSuccess: (finish) => isChat && isFalseSuccess(finish, conversation),
  };
}
