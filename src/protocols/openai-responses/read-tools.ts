import {
  asBoolean,
  asObject,
  asString,
  isAbsent,
  isObject,
  type Json,
  type JsonObject,
  type JsonPath,
  objectsIn,
} from '../../base/json/value';
import type { Tool, ToolChoice } from '../conversation';
import { TOOL_SEARCH } from './calls';

function isClientSearch({ type, execution }: JsonObject): boolean {
  return type === 'tool_search' && execution === 'client';
}

function readGrammar(format: JsonObject | undefined): NonNullable<Tool['freeform']>['grammar'] {
  if (format?.type !== 'grammar') return undefined;
  return { syntax: asString(format.syntax) ?? '', definition: asString(format.definition) ?? '' };
}

/** Other protocols have no groups, so the first tool says once what holds for all of them. */
function readNamespace(wire: JsonObject, path: JsonPath, dropped: string[]): Tool[] {
  const namespace = asString(wire.name);
  const [first, ...rest] = readTools(wire, path, dropped).map((tool): Tool => ({ ...tool, namespace }));
  if (!first) return [];
  const introduction = wire.description && `About the ${namespace} tools: ${asString(wire.description)}`;
  const description = [first.description, introduction].filter(Boolean).join('\n\n') || undefined;
  return [{ ...first, description }, ...rest];
}

function readTool(wire: JsonObject, path: JsonPath, dropped: string[]): Tool[] {
  if (wire.type === 'namespace') return readNamespace(wire, path, dropped);
  const name = isClientSearch(wire) ? TOOL_SEARCH : asString(wire.name);
  const description = asString(wire.description);
  if (name !== undefined && wire.type === 'custom') {
    return [{ name, description, freeform: { grammar: readGrammar(asObject(wire.format)) } }];
  }
  if (name !== undefined && (wire.type === 'function' || isClientSearch(wire))) {
    const schemaPath = [...path, 'parameters'];
    return [
      { name, description, schema: asObject(wire.parameters), schemaPath, strict: asBoolean(wire.strict) },
    ];
  }
  dropped.push(`the tool ${asString(wire.type)}`);
  return [];
}

/** `holder` is the request, a namespace, or an item that adds tools; `path` is where it is in the request. */
export function readTools(holder: JsonObject, path: JsonPath, dropped: string[]): Tool[] {
  if (!Array.isArray(holder.tools)) return [];
  return holder.tools.flatMap((wire, index) =>
    isObject(wire) ? readTool(wire, [...path, 'tools', index], dropped) : [],
  );
}

export function hasClientSearch(body: JsonObject): boolean {
  return [body, ...objectsIn(body.input)].some((holder) => objectsIn(holder.tools).some(isClientSearch));
}

export interface ToolOffer {
  tools: Tool[];
  toolChoice?: ToolChoice;
}

function isNamedBy(choice: JsonObject, { name, namespace }: Tool): boolean {
  if (choice.type === 'namespace') return choice.name === namespace;
  return choice.name === name && (isAbsent(choice.namespace) || choice.namespace === namespace);
}

/** Nothing when the choice demands a tool that only this protocol has. */
export function applyToolChoice(choice: Json | undefined, tools: Tool[]): ToolOffer | undefined {
  if (isAbsent(choice)) return { tools };
  if (choice === 'auto' || choice === 'none') return { tools, toolChoice: choice };
  if (choice === 'required') return tools.length > 0 ? { tools, toolChoice: choice } : undefined;
  if (!isObject(choice)) return undefined;
  if (choice.type === 'allowed_tools') {
    const allowed = tools.filter((tool) => objectsIn(choice.tools).some((one) => isNamedBy(one, tool)));
    return applyToolChoice(asString(choice.mode), allowed);
  }
  const isOwnKind = choice.type === 'function' || choice.type === 'custom';
  const chosen = isOwnKind ? tools.find((tool) => isNamedBy(choice, tool)) : undefined;
  return chosen && { tools, toolChoice: { name: chosen.name, namespace: chosen.namespace } };
}
