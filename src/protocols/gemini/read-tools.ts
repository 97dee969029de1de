import { asObject, asString, type JsonObject, type JsonPath, stringsIn } from '../../base/json/value';
import type { Conversation, Tool, WebSearch } from '../conversation';
import { field, keyOf, keysOutside, objectField } from './fields';
import type { Losses } from './read-content';
import { readSchema } from './read-schema';
import { isSearchTool } from './search';

const FUNCTIONS = 'functionDeclarations';
const CARRIED_FIELDS = new Set([FUNCTIONS]);

/** The objects of a list, or the one that stands in for it, with their places in the request. */
function located(holder: JsonObject, name: string, path: JsonPath): [JsonObject, JsonPath][] {
  const key = keyOf(holder, name);
  const value = holder[key];
  return (Array.isArray(value) ? value : [value]).flatMap((item, index) => {
    const object = asObject(item);
    return object ? [[object, Array.isArray(value) ? [...path, key, index] : [...path, key]]] : [];
  });
}

function readFunction([declared, path]: [JsonObject, JsonPath]): Tool[] {
  const { name, description } = declared;
  if (typeof name !== 'string') return [];
  const key = declared.parameters ? 'parameters' : keyOf(declared, 'parametersJsonSchema');
  const written = asObject(declared[key]);
  const schema = written && readSchema(written);
  return [{ name, description: asString(description), schema, schemaPath: [...path, key] }];
}

function readChoice(body: JsonObject, tools: Tool[]): Pick<Conversation, 'toolChoice' | 'allowedTools'> {
  const config = objectField(objectField(body, 'toolConfig'), 'functionCallingConfig');
  const mode = asString(config?.mode)?.toUpperCase();
  if (mode === 'NONE') return { toolChoice: 'none' };
  const names = stringsIn(field(config, 'allowedFunctionNames'));
  if (mode === 'ANY' && names[0] && names.length === 1) return { toolChoice: { name: names[0] } };
  return {
    toolChoice: mode === 'ANY' ? 'required' : undefined,
    allowedTools: names.length > 0 ? tools.filter(({ name }) => names.includes(name)) : undefined,
  };
}

export function readTools(
  body: JsonObject,
  { dropped, untranslatable }: Losses,
): Pick<Conversation, 'tools' | 'toolChoice' | 'allowedTools' | 'search'> {
  const entries = located(body, 'tools', []);
  const tools = entries.flatMap(([entry, path]) => located(entry, FUNCTIONS, path).flatMap(readFunction));
  let search: WebSearch | undefined;
  for (const own of entries.flatMap(([entry]) => keysOutside(entry, CARRIED_FIELDS))) {
    const lossName = `the tool ${own.slice(0, 60)}`;
    if (isSearchTool(own)) search = { lossName, isDemanded: tools.length === 0 };
    (isSearchTool(own) && tools.length > 0 ? dropped : untranslatable).push(lossName);
  }
  return { tools, search, ...readChoice(body, tools) };
}
