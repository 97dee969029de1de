// From a reader's events to a writer's: near misses are mended, blocks put in order, and the tools restored.

import type { Conversation, Tool } from '../conversation';
import type { Found, OrderedEvent, ProviderEvent } from '../events';
import { isSystem, partsOfType } from '../parts';
import { mergeFound } from '../search';
import { findCalledTool } from './called-tool';
import { failedEnding } from './endings';
import { LateReasoning } from './mend/late-reasoning';
import type { Mender } from './mend/mender';
import type { OfferedTools } from './mend/read-text-calls';
import { StopSequences } from './mend/stop-sequences';
import { SummaryOnly } from './mend/summary-only';
import { TextCalls } from './mend/text-calls';
import { ThinkTags } from './mend/think-tags';
import { Restorer } from './restorer';
import { Sequencer } from './sequencer';

export interface RewritingPlan {
  conversation: Conversation;
  /** The client's tools, by the name that the target knows them under. */
  aliases: ReadonlyMap<string, Tool>;
  mintId(): string;
  /** False for a completion, whose text is the client's to interpret. */
  isChat: boolean;
  stops: readonly string[];
  readsTextCalls: boolean;
}

function instructionsMention({ system, messages }: Conversation, tag: string): boolean {
  const parts = [...system, ...messages.filter(isSystem).flatMap((message) => message.parts)];
  return partsOfType(parts, 'text').some(({ text }) => text.includes(tag));
}

function offeredTools({ conversation, aliases }: RewritingPlan): OfferedTools {
  const offered = conversation.allowedTools ?? conversation.tools;
  const plain = offered.filter(({ namespace }) => !namespace);
  return new Map([...plain.map((tool) => [tool.name, tool] as const), ...aliases]);
}

export class Rewriter {
  private readonly first: Mender;
  private readonly restorer: Restorer;
  private readonly textCalls?: TextCalls;
  private found?: Found;
  private ordered: OrderedEvent[] = [];

  constructor(plan: RewritingPlan) {
    const { conversation, aliases, mintId, stops } = plan;
    const sequencer = new Sequencer((call) => findCalledTool(call, aliases)?.freeform !== undefined);
    this.restorer = new Restorer(conversation, aliases, mintId);
    // The steps are joined from the last to the first.
    let next: Mender = new LateReasoning({ push: (event) => sequencer.push(event, this.ordered) });
    if (conversation.compacts) next = new SummaryOnly(next);
    if (stops.length > 0) next = new StopSequences(next, stops);
    if (plan.readsTextCalls) this.textCalls = new TextCalls(next, offeredTools(plan), mintId);
    next = this.textCalls ?? next;
    // No prompt gets `<think>` from a model that was not trained to write it.
    const isAskedFor = (tag: string): boolean => tag !== '<think>' && instructionsMention(conversation, tag);
    this.first = plan.isChat ? new ThinkTags(next, isAskedFor) : next;
  }

  /** The answer may still turn out to be calls that were written as text, or it has. */
  get mayBeTextCalls(): boolean {
    return this.textCalls?.isRuledOut === false;
  }

  /** Throws `UnsoundAnswerError`. */
  rewrite(events: readonly ProviderEvent[]): OrderedEvent[] {
    this.ordered = [];
    for (const event of events) {
      if (event.type === 'finish' && event.failedAs) throw failedEnding(event.failedAs);
      if (event.type === 'search') this.found = mergeFound(this.found, event.found);
      else if (event.type === 'finish' && this.found) this.first.push({ ...event, found: this.found });
      else if (event.type !== 'progress' && event.type !== 'error') this.first.push(event);
    }
    const restored: OrderedEvent[] = [];
    for (const event of this.ordered) this.restorer.restore(event, restored);
    return restored;
  }
}
