// The official SDK throws on any event whose item or part was not announced first, Codex acts only on
// finished items, and Copilot CLI only on the final output. Compatible servers leave out each of these.
import { asNumber, asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import { checkPartCount } from '../answer/unsound';
import { type DeltaKind, KIND_OF_DELTA, KIND_OF_DONE, KIND_OF_PART } from './deltas';
import type { ResponseRepairer } from './response-repairer';

export const ENDINGS = new Set<unknown>(['response.completed', 'response.incomplete']);

interface Slot {
  position: number;
  /** What the provider calls this item. */
  index?: number;
  /** The item as far as it has come. */
  item: JsonObject;
  isDone: boolean;
}

/** Makes a stream well formed. Each event is repaired in place, and gets the events that it lacked before it. */
export class StreamRepairer {
  private readonly repairer: ResponseRepairer;
  private readonly slots: Slot[] = [];
  private hasBegun = false;
  private responseId?: string;
  private supplied: JsonObject[] = [];

  constructor(repairer: ResponseRepairer) {
    this.repairer = repairer;
  }

  repair(event: JsonObject): JsonObject[] {
    this.supplied = [];
    const response = asObject(event.response);
    if (!this.hasBegun && event.type !== 'response.created') {
      const opening = { ...response, object: 'response', status: 'in_progress', output: [], usage: null };
      this.supplied.push({ type: 'response.created', response: opening });
    }
    this.hasBegun = true;
    const item = asObject(event.item);
    if (ENDINGS.has(event.type)) this.repairEnding(event);
    else if (response) this.repairSnapshot(response);
    else if (item && event.type === 'response.output_item.added')
      this.point(event, this.addSlot(event, item));
    else if (item && event.type === 'response.output_item.done') this.repairItemDone(event, item);
    else this.repairDetail(event);
    return this.supplied;
  }

  private repairSnapshot(response: JsonObject): void {
    this.responseId ??= asString(response.id);
    if (this.responseId) this.repairer.set(response, 'id', this.responseId);
    this.repairer.supply(response, 'output', []);
  }

  private addSlot(event: JsonObject, item: JsonObject): Slot {
    checkPartCount(this.slots.length);
    this.repairer.repairItem(item);
    const position = this.slots.length;
    const slot = {
      position,
      index: asNumber(event.output_index),
      item: structuredClone(item),
      isDone: false,
    };
    this.slots.push(slot);
    return slot;
  }

  private announce(event: JsonObject, item: JsonObject): Slot {
    const slot = this.addSlot(event, item);
    this.supplied.push({ type: 'response.output_item.added', output_index: slot.position, item });
    return slot;
  }

  /** Some servers give no index, and some give every item the same one. */
  private findSlot(event: JsonObject, type: unknown): Slot | undefined {
    const item = asObject(event.item);
    const id = event.item_id ?? item?.id;
    const fits = (slot: Slot): boolean => !slot.isDone && (!type || slot.item.type === type);
    const byId = id ? this.slots.findLast((slot) => slot.item.id === id && fits(slot)) : undefined;
    const index = asNumber(event.output_index);
    return byId ?? this.slots.findLast((slot) => fits(slot) && (index === undefined || slot.index === index));
  }

  private point(event: JsonObject, { position, item }: Slot): void {
    this.repairer.set(event, 'output_index', position);
    if (event.item_id && item.id) this.repairer.set(event, 'item_id', item.id);
  }

  private repairItemDone(event: JsonObject, item: JsonObject): void {
    const slot = this.findSlot(event, item.type) ?? this.announce(event, item);
    this.point(event, slot);
    this.finishSlot(slot, item, false);
  }

  private finishSlot(slot: Slot, item: JsonObject, mayBeCut: boolean): void {
    const streamed = slot.item.arguments;
    if (streamed && !item.arguments) this.repairer.set(item, 'arguments', streamed);
    this.repairer.repairFinishedItem(item, slot.item, mayBeCut);
    slot.item = item;
    slot.isDone = true;
  }

  private repairDetail(event: JsonObject): void {
    const deltaKind = KIND_OF_DELTA.get(event.type);
    const kind = deltaKind ?? KIND_OF_DONE.get(event.type) ?? KIND_OF_PART.get(asObject(event.part)?.type);
    if (!kind) {
      const slot = event.item_id ? this.findSlot(event, undefined) : undefined;
      if (slot) this.point(event, slot);
      return;
    }
    const slot = this.findSlot(event, kind.itemType) ?? this.slotForStray(event, kind, !deltaKind);
    this.point(event, slot);
    const holder = this.holderOf(event, kind, slot);
    if (!deltaKind || slot.isDone) return;
    holder[kind.field] = (asString(holder[kind.field]) ?? '') + (asString(event.delta) ?? '');
  }

  /** A closing event may trail its item. Any other belongs to an item that was never announced. */
  private slotForStray(event: JsonObject, { itemType: type }: DeltaKind, mayTrail: boolean): Slot {
    const isClosing = mayTrail && asString(event.type)?.endsWith('.done');
    const finished = isClosing ? this.slots.findLast((slot) => slot.item.type === type) : undefined;
    return finished ?? this.announce(event, { type, id: event.item_id ?? this.repairer.mintItemId(type) });
  }

  /** The part or item that holds this kind of text. */
  private holderOf(event: JsonObject, { part, field }: DeltaKind, { item, position }: Slot): JsonObject {
    if (!part) return item;
    const parts = objectsIn(item[part.list]);
    checkPartCount(parts.length);
    const isAnnouncement = event.type === `${part.events}.added`;
    const stated = asNumber(event[part.indexField]) ?? Number.POSITIVE_INFINITY;
    const known = parts[stated] ?? (isAnnouncement ? undefined : parts.at(-1));
    const holder = known?.type === part.type ? known : { type: part.type, [field]: '' };
    if (holder !== known) item[part.list] = [...parts, holder];
    const index = holder === known ? parts.indexOf(known) : parts.length;
    this.repairer.set(event, part.indexField, index);
    if (holder !== known && !isAnnouncement) {
      const place = { item_id: item.id, output_index: position, [part.indexField]: index };
      this.supplied.push({ type: `${part.events}.added`, ...place, part: { ...holder } });
    }
    return holder;
  }

  private repairEnding(event: JsonObject): void {
    const response = asObject(event.response) ?? {};
    this.repairer.set(event, 'response', response);
    this.repairSnapshot(response);
    if (!response.id) this.repairer.set(response, 'id', this.repairer.mintItemId('response'));
    this.repairer.supply(
      response,
      'status',
      event.type === 'response.completed' ? 'completed' : 'incomplete',
    );
    this.repairer.repairUsage(response);
    const output = objectsIn(response.output);
    const finals = this.matchOutput(output);
    const cut = response.status === 'incomplete' ? this.slots.at(-1) : undefined;
    for (const slot of this.slots.filter(({ isDone }) => !isDone)) {
      this.finishSlot(slot, finals.get(slot) ?? slot.item, slot === cut);
      this.supplied.push({ type: 'response.output_item.done', output_index: slot.position, item: slot.item });
    }
    for (const [slot, item] of finals) this.repairer.repairFinishedItem(item, slot.item, slot === cut);
    if (output.length >= this.slots.length) return;
    const whole = this.slots.map((slot) => finals.get(slot) ?? slot.item);
    this.repairer.set(response, 'output', whole);
  }

  /** Pairs the final items with those that were streamed: by id, else in order within their type. */
  private matchOutput(output: JsonObject[]): Map<Slot, JsonObject> {
    const finals = new Map<Slot, JsonObject>();
    const finalIds = new Set(output.map((item) => item.id).filter(Boolean));
    for (const item of output) {
      const free = this.slots.filter((slot) => !finals.has(slot) && slot.item.type === item.type);
      const streamed =
        free.find((slot) => item.id && slot.item.id === item.id) ??
        free.find((slot) => !finalIds.has(slot.item.id));
      finals.set(streamed ?? this.announce({}, item), item);
    }
    return finals;
  }
}
