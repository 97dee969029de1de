import { tryParseExact } from '../../base/json/exact';
import { asObject, asString } from '../../base/json/value';
import type { Conversation, Tool } from '../conversation';
import type { OrderedEvent, ToolCallStart } from '../events';
import { FREEFORM_FIELD } from '../fit/tools';
import { partsOfType } from '../parts';
import { MalformedCallError } from './sequencer';

function unwrapFreeform(input: string): string {
  const wrapper = asObject(tryParseExact(input));
  const texts = Object.values(wrapper ?? {}).filter((value) => typeof value === 'string');
  const text = asString(wrapper?.[FREEFORM_FIELD]) ?? (texts.length === 1 ? texts[0] : undefined);
  if (text === undefined) throw new MalformedCallError();
  return text;
}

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

  restore(event: OrderedEvent): OrderedEvent[] {
    if (event.type === 'tool-call') return [this.restoreStart(event)];
    if (event.type === 'tool-input') return this.isWrapped ? [] : [event];
    if (event.type !== 'tool-end' || !this.call) return [event];
    const { index, ...start } = this.call;
    const input = this.isWrapped ? unwrapFreeform(event.call.input) : event.call.input;
    const end: OrderedEvent = { ...event, call: { ...start, input } };
    return this.isWrapped && input !== '' ? [{ type: 'tool-input', index, text: input }, end] : [end];
  }

  private restoreStart(event: ToolCallStart): ToolCallStart {
    const tool = this.aliases.get(event.name);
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
