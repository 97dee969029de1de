import { asObject, asString, type JsonObject, type JsonPath, stringsIn } from '../../base/json/value';
import type { Conversation, Tool } from '../conversation';
import { field, keyOf, keysOutside, objectField } from './fields';
import type { Losses } from './read-content';
import { readSchema } from './read-schema';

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
  { untranslatable }: Losses,
): Pick<Conversation, 'tools' | 'toolChoice' | 'allowedTools'> {
  const tools = located(body, 'tools', []).flatMap(([entry, path]) => {
    for (const own of keysOutside(entry, CARRIED_FIELDS)) untranslatable.push(`the tool ${own.slice(0, 60)}`);
    return located(entry, FUNCTIONS, path).flatMap(readFunction);
  });
  return { tools, ...readChoice(body, tools) };
}
