import { stringifyExact } from '../../base/json/exact';
import { asNumber, asObject, asString, isObject, type JsonObject } from '../../base/json/value';
import { ArgumentPieces, mendArguments } from '../answer/argument-pieces';
import { isCompleteObject } from '../answer/complete-object';
import { checkPartCount } from '../answer/unsound';
import type { ProviderEvent } from '../events';
import { readThoughtSignature } from './signatures';

interface Call {
  index: number;
  id: string;
  providersId?: string;
  name?: string;
  /** Absent for a freeform call. */
  arguments?: ArgumentPieces;
  /** The input that came before the name. */
  early: string;
}

function isUnderWay(call: Call): boolean {
  const text = call.arguments?.text ?? '';
  return text !== '' && !isCompleteObject(text);
}

/** Some providers fill in both kinds of call, one of them with empty strings. */
function isFreeform({ custom, function: called }: JsonObject): boolean {
  return isObject(custom) && !asObject(called)?.name;
}

function argumentsOf({ arguments: sent }: JsonObject): string {
  return isObject(sent) ? stringifyExact(sent) : (asString(sent) ?? '');
}

function calledIn(wire: JsonObject): JsonObject | undefined {
  return asObject(isFreeform(wire) ? wire.custom : wire.function);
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
    return this.calls.some(isUnderWay);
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

  /** A call of an unstreamed answer. `mayBeCut`: its lack of arguments does not mean that it needs none. */
  readWhole(wire: JsonObject, mayBeCut: boolean, events: ProviderEvent[]): void {
    const call = this.openCall(wire);
    const called = asObject(wire.function);
    if (called && call.arguments) {
      const text = argumentsOf(called);
      this.repair(called, 'arguments', text.trim() === '' && !mayBeCut ? '{}' : mendArguments(text));
    }
    const input = call.arguments ? called?.arguments : asObject(wire.custom)?.input;
    this.report(call, wire, asString(input) ?? '', events);
  }

  /** Fragments with what was held back. A finished call with no arguments gets `{}`, since `""` is not JSON. */
  closeCalls(areFinished: boolean, events: ProviderEvent[]): JsonObject[] {
    return this.calls.flatMap((call) => {
      const isEmpty = call.arguments?.text === '';
      const text = isEmpty && areFinished ? call.arguments?.add('{}') : call.arguments?.end();
      if (!text) return [];
      this.report(call, {}, text, events);
      return [{ index: call.index, function: { arguments: text } }];
    });
  }

  /** Some providers send no index, some the same index for every call, and some a new id on every fragment. */
  private findCall(fragment: JsonObject): Call | undefined {
    const id = asString(fragment.id) || undefined;
    const index = asNumber(fragment.index);
    const latest = (id && this.byId.get(id)) || this.calls.at(-1);
    const call = index === undefined ? latest : this.byProvidersIndex.get(index);
    const called = calledIn(fragment);
    if (!call?.name || !called?.name) return call;
    if (called.name !== call.name) return undefined;
    if (id && id !== call.providersId) return index !== undefined && isUnderWay(call) ? call : undefined;
    const piece = argumentsOf(called);
    const input = piece.trimStart().startsWith('{') ? (call.arguments?.text ?? '') : '';
    if (!isCompleteObject(input)) return call;
    if (id && input === '{}' && piece !== input) return call;
    // Under its own id, a whole call that comes again is a summary of what was streamed.
    if (!id || piece !== input) return undefined;
    this.repair(called, 'arguments', '');
    return call;
  }

  private openCall(wire: JsonObject): Call {
    checkPartCount(this.calls.length);
    const providersId = asString(wire.id) || undefined;
    const id = providersId && !this.byId.has(providersId) ? providersId : this.mintId();
    const pieces = isFreeform(wire) ? undefined : new ArgumentPieces();
    const call = { index: this.calls.length, id, providersId, arguments: pieces, early: '' };
    this.calls.push(call);
    this.byId.set(id, call);
    this.repair(wire, 'id', id);
    this.repair(wire, 'type', pieces ? 'function' : 'custom');
    return call;
  }

  private readInput(call: Call, wire: JsonObject, events: ProviderEvent[]): void {
    const called = asObject(call.arguments ? wire.function : wire.custom) ?? {};
    const text = call.arguments?.add(argumentsOf(called)) ?? asString(called.input) ?? '';
    if (call.arguments && called.arguments) this.repair(called, 'arguments', text);
    this.report(call, wire, text, events);
  }

  private report(call: Call, wire: JsonObject, piece: string, events: ProviderEvent[]): void {
    const { index, id } = call;
    let text = piece;
    if (!call.name) {
      call.early += piece;
      call.name = asString(calledIn(wire)?.name);
      if (!call.name) return;
      const signature = readThoughtSignature(wire);
      events.push({ type: 'tool-call', index, id, name: call.name, freeform: !call.arguments, signature });
      text = call.early;
    }
    if (text !== '') events.push({ type: 'tool-input', index, text });
  }
}
