import { stringifyExact } from '../../base/json/exact';
import { asNumber, asObject, asString, isObject, type JsonObject } from '../../base/json/value';
import { isCompleteObject } from '../answer/complete-object';
import type { ProviderEvent } from '../events';
import { readThoughtSignature } from './signatures';

interface Call {
  index: number;
  id: string;
  providersId?: string;
  name?: string;
  freeform: boolean;
  input: string;
}

/** Follows the tool calls of one choice, and repairs in place each fragment that the official SDK would misread. */
export class ToolCallReader {
  private readonly calls: Call[] = [];
  private readonly byProvidersIndex = new Map<number, Call>();
  private readonly byId = new Map<string, Call>();
  private readonly mintId: () => string;
  private readonly repair: (holder: JsonObject, key: string, value: string | number | undefined) => void;

  constructor(mintId: () => string, repair: ToolCallReader['repair']) {
    this.mintId = mintId;
    this.repair = repair;
  }

  get count(): number {
    return this.calls.length;
  }

  get hasNamelessCall(): boolean {
    return this.calls.some((call) => !call.name);
  }

  get hasCutInput(): boolean {
    return this.calls.some((call) => !call.freeform && call.input !== '' && !isCompleteObject(call.input));
  }

  /** One piece of a streamed call. */
  readFragment(fragment: JsonObject, events: ProviderEvent[]): void {
    const known = this.findCall(fragment);
    const call = known ?? this.openCall(fragment);
    if (known && fragment.id) this.repair(fragment, 'id', call.id);
    const providersIndex = asNumber(fragment.index);
    if (providersIndex !== undefined) this.byProvidersIndex.set(providersIndex, call);
    this.repair(fragment, 'index', call.index);
    this.readInput(call, fragment, events);
  }

  /** A call of an unstreamed answer. */
  readWhole(wire: JsonObject, events: ProviderEvent[]): void {
    const called = asObject(wire.function);
    if (called && !called.arguments) this.repair(called, 'arguments', '{}');
    this.readInput(this.openCall(wire), wire, events);
  }

  /** Fragments that give `{}` to the calls that never got arguments, since `""` is not JSON. */
  closeEmptyCalls(events: ProviderEvent[]): JsonObject[] {
    const empty = this.calls.filter((call) => !call.freeform && call.input.trim() === '');
    const fragments = empty.map(({ index }) => ({ index, function: { arguments: '{}' } }));
    for (const call of empty) this.readInput(call, { function: { arguments: '{}' } }, events);
    return fragments;
  }

  /** Some providers send no index, some the same index for every call, and some a new id on every fragment. */
  private findCall(fragment: JsonObject): Call | undefined {
    const id = asString(fragment.id) || undefined;
    const index = asNumber(fragment.index);
    const latest = (id && this.byId.get(id)) || this.calls.at(-1);
    const call = index === undefined ? latest : this.byProvidersIndex.get(index);
    const called = asObject(fragment.function ?? fragment.custom);
    if (!call?.name || !called?.name) return call;
    if (called.name !== call.name) return undefined;
    const isWhole = isCompleteObject(call.input);
    if (id && id !== call.providersId) {
      const isUnderWay = !call.freeform && call.input !== '' && !isWhole;
      return index !== undefined && isUnderWay ? call : undefined;
    }
    if (!called.arguments || !isWhole) return call;
    // Under its own id, a whole call that comes again is a summary of what was streamed.
    if (!id || called.arguments !== call.input) return undefined;
    this.repair(called, 'arguments', '');
    return call;
  }

  private openCall(wire: JsonObject): Call {
    const providersId = asString(wire.id) || undefined;
    const id = providersId && !this.byId.has(providersId) ? providersId : this.mintId();
    const call = { index: this.calls.length, id, providersId, freeform: isObject(wire.custom), input: '' };
    this.calls.push(call);
    this.byId.set(id, call);
    this.repair(wire, 'id', id);
    this.repair(wire, 'type', call.freeform ? 'custom' : 'function');
    return call;
  }

  private readInput(call: Call, wire: JsonObject, events: ProviderEvent[]): void {
    const called = asObject(wire.function ?? wire.custom) ?? {};
    if (isObject(called.arguments)) this.repair(called, 'arguments', stringifyExact(called.arguments));
    const { index, id, freeform } = call;
    let text = asString(called.arguments) ?? asString(called.input) ?? '';
    call.input += text;
    if (!call.name) {
      call.name = asString(called.name);
      if (!call.name) return;
      events.push({
        type: 'tool-call',
        index,
        id,
        name: call.name,
        freeform,
        signature: readThoughtSignature(wire),
      });
      text = call.input;
    }
    if (text !== '') events.push({ type: 'tool-input', index, text });
  }
}
