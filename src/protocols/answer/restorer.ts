import type { Conversation, Tool } from '../conversation';
import type { AnsweredCall, OrderedEvent, ToolCallStart } from '../events';
import { partsOfType } from '../parts';
import { findCalledTool } from './called-tool';
import { unwrapFreeform } from './freeform';

/** Undoes in an answer what fitting did to the tools, so that the client sees the ones that it sent. */
export class Restorer {
  private readonly aliases: ReadonlyMap<string, Tool>;
  private readonly usedIds: Set<string>;
  private readonly mintId: () => string;
  private call?: ToolCallStart;
  private isWrapped = false;

  constructor(conversation: Conversation, aliases: ReadonlyMap<string, Tool>, mintId: () => string) {
    const calls = conversation.messages.flatMap((message) => partsOfType(message.parts, 'tool-call'));
    this.usedIds = new Set(calls.map((call) => call.id));
    this.aliases = aliases;
    this.mintId = mintId;
  }

  restore(event: OrderedEvent, restored: OrderedEvent[]): void {
    if (event.type === 'tool-call') restored.push(this.restoreStart(event));
    else if (event.type === 'tool-end' && this.call) this.restoreEnd(event.call, this.call, restored);
    else if (event.type !== 'tool-input' || !this.isWrapped) restored.push(event);
  }

  private restoreEnd(
    answered: AnsweredCall,
    { index, ...start }: ToolCallStart,
    restored: OrderedEvent[],
  ): void {
    const { isCut } = answered;
    let { input } = answered;
    if (this.isWrapped) input = isCut ? '' : unwrapFreeform(input, start.name);
    if (this.isWrapped && input !== '') restored.push({ type: 'tool-input', index, text: input });
    restored.push({ type: 'tool-end', index, call: { ...start, input, isCut } });
  }

  private restoreStart(event: ToolCallStart): ToolCallStart {
    const tool = findCalledTool(event, this.aliases);
    // Some providers count ids from zero in every answer, and clients look results up by id.
    const id = this.usedIds.has(event.id) ? this.mintId() : event.id;
    this.usedIds.add(id);
    this.isWrapped = tool?.freeform !== undefined && !event.freeform;
    const original = tool && {
      name: tool.name,
      namespace: tool.namespace,
      freeform: tool.freeform !== undefined,
    };
    this.call = { ...event, ...original, id };
    return this.call;
  }
}
