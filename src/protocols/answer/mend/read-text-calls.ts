// The forms in which open models write a tool call, for a server to parse. Servers often fail to.
import { stringifyExact, tryParseExact } from '../../../base/json/exact';
import { asObject, asString, isObject, type Json, type JsonObject } from '../../../base/json/value';
import type { Tool } from '../../conversation';
import { withoutFence } from '../argument-pieces';

export interface TextCall {
  name: string;
  input: string;
}

/** The tools on offer, by the names that the model knows. */
export type OfferedTools = ReadonlyMap<string, Tool>;

/** How such a text can begin, with its white space left out. */
export const CALL_OPENINGS = [
  ...['<tool_call>', '<function=', '[TOOL_CALLS]'],
  ...['{"name"', '[{"name"', '```json{"name"', '```{"name"'],
];

const BETWEEN_CALLS = /\s*(?:(?:<\/?tool_call>|\[TOOL_CALLS])\s*)*/y;
const FUNCTION = /<function=([^>\s]+)>(.*?)<\/function>/sy;
const PARAMETER = /\s*<parameter=([^>\s]+)>\n?(.*?)\n?<\/parameter>\s*/gsy;
const JSON_CALL = /[{[].*?(?=<\/?tool_call>|$)/sy;

/** A parameter's text says nothing of its type, so the schema decides. */
function typedValue(text: string, schema: Json | undefined): Json {
  const { type, anyOf } = asObject(schema) ?? {};
  const choices = Array.isArray(anyOf) ? anyOf.map((choice) => asObject(choice)?.type) : [type].flat();
  const isText = choices.includes('string') || choices.every((choice) => choice === undefined);
  if (isText) return text;
  return tryParseExact(choices.includes('boolean') ? text.toLowerCase() : text) ?? text;
}

function readParameters(body: string, tool: Tool | undefined): JsonObject | undefined {
  if (body.trimStart().startsWith('{')) return asObject(tryParseExact(body));
  const found = [...body.matchAll(PARAMETER)];
  const readLength = found.reduce((length, [whole]) => length + whole.length, 0);
  if (body.slice(readLength).trim() !== '') return undefined;
  const schemas = asObject(tool?.schema?.properties);
  return Object.fromEntries(found.map(([, key = '', text = '']) => [key, typedValue(text, schemas?.[key])]));
}

function toCall(name: string | undefined, input: Json | undefined): TextCall | undefined {
  return name !== undefined && isObject(input) ? { name, input: stringifyExact(input) } : undefined;
}

function readJsonCall(value: Json | undefined): TextCall | undefined {
  const { name, arguments: given, parameters, ...others } = asObject(value) ?? {};
  if (Object.keys(others).length > 0) return undefined;
  const input = given ?? parameters;
  return toCall(asString(name), typeof input === 'string' ? tryParseExact(input) : input);
}

function matchAt(pattern: RegExp, text: string, at: number): string[] | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text) ?? undefined;
}

/** Nothing unless the whole text is calls of tools that are on offer. */
export function readTextCalls(written: string, tools: OfferedTools): TextCall[] | undefined {
  const text = withoutFence(written.trim());
  const skipGap = (at: number): number => at + (matchAt(BETWEEN_CALLS, text, at)?.[0]?.length ?? 0);
  const calls: TextCall[] = [];
  for (let at = skipGap(0); at < text.length; ) {
    const [whole, name, body = ''] = matchAt(FUNCTION, text, at) ?? matchAt(JSON_CALL, text, at) ?? [];
    if (whole === undefined) return undefined;
    const found = name
      ? [toCall(name, readParameters(body, tools.get(name)))]
      : [tryParseExact(whole)].flat().map(readJsonCall);
    for (const call of found) {
      if (!call || !tools.has(call.name)) return undefined;
      calls.push(call);
    }
    at = skipGap(at + whole.length);
  }
  return calls.length > 0 ? calls : undefined;
}
