import { stringifyExact } from '../../base/json/exact';
import {
  asNumber,
  asObject,
  asString,
  isAbsent,
  type Json,
  type JsonObject,
  objectsIn,
} from '../../base/json/value';
import { mendArguments } from '../answer/argument-pieces';
import { isCompleteObject } from '../answer/complete-object';
import { isCall } from './calls';
import { mintItemId } from './item-ids';

/** Fills in, in place, the fields without which the official SDK or Codex can't read a response. */
export class ResponseRepairer {
  private readonly mintId: () => string;
  private readonly callIds = new Set<string>();
  private hasRepaired = false;

  constructor(mintId: () => string) {
    this.mintId = mintId;
  }

  /** Whether anything changed since the last time that this was asked. */
  takeRepaired(): boolean {
    const { hasRepaired } = this;
    this.hasRepaired = false;
    return hasRepaired;
  }

  set(holder: JsonObject, field: string, value: Json | undefined): void {
    if (holder[field] === value) return;
    holder[field] = value;
    this.hasRepaired = true;
  }

  supply(holder: JsonObject | undefined, field: string, value: Json): void {
    if (holder && isAbsent(holder[field])) this.set(holder, field, value);
  }

  mintItemId(type: string): string {
    return mintItemId(type, this.mintId().replace(/^call_/, ''));
  }

  /** `first` is the item as it was announced. Its ids hold, although Copilot sends new ones in each event. */
  repairItem(item: JsonObject, first?: JsonObject): void {
    if (first?.id) this.set(item, 'id', first.id);
    if (item.type === 'reasoning') this.supply(item, 'summary', []);
    if (item.type === 'message') {
      this.supply(item, 'role', 'assistant');
      this.supply(item, 'content', []);
    }
    if (!isCall(item)) return;
    this.set(item, 'call_id', first?.call_id || this.uniqueCallId(asString(item.call_id)));
    if (first?.name) this.supply(item, 'name', first.name);
    if (item.type === 'custom_tool_call') this.supply(item, 'input', '');
    if (item.type !== 'function_call') return;
    const input = item.arguments ?? '';
    this.set(item, 'arguments', asString(input) ?? stringifyExact(input));
  }

  /** `mayBeCut`: a call's lack of arguments does not mean that it needs none. */
  repairFinishedItem(item: JsonObject, first: JsonObject | undefined, mayBeCut: boolean): void {
    this.repairItem(item, first);
    if (item.type !== 'function_call' || item.status === 'incomplete') return;
    const input = asString(item.arguments) ?? '';
    if (mayBeCut && !isCompleteObject(input)) this.set(item, 'status', 'incomplete');
    else this.set(item, 'arguments', mendArguments(input || '{}'));
  }

  /** Codex fails the whole answer over one missing count. */
  repairUsage(response: JsonObject): void {
    const usage = asObject(response.usage);
    if (!usage) return;
    this.supply(usage, 'input_tokens', 0);
    this.supply(usage, 'output_tokens', 0);
    const total = (asNumber(usage.input_tokens) ?? 0) + (asNumber(usage.output_tokens) ?? 0);
    this.supply(usage, 'total_tokens', total);
    this.supply(asObject(usage.input_tokens_details), 'cached_tokens', 0);
    this.supply(asObject(usage.output_tokens_details), 'reasoning_tokens', 0);
  }

  repairWholeResponse(response: JsonObject): void {
    const output = objectsIn(response.output);
    const cut = response.status === 'incomplete' ? output.at(-1) : undefined;
    for (const item of output) this.repairFinishedItem(item, undefined, item === cut);
    this.repairUsage(response);
  }

  private uniqueCallId(providersId: string | undefined): string {
    const id = providersId && !this.callIds.has(providersId) ? providersId : this.mintId();
    this.callIds.add(id);
    return id;
  }
}
