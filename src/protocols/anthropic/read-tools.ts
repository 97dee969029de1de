import {
  asBoolean,
  asObject,
  asString,
  type JsonObject,
  type JsonPath,
  objectsIn,
} from '../../base/json/value';
import type { Conversation, Tool, ToolChoice, WebSearch } from '../conversation';
import { type Losses, TOOL_CHANGES } from './read-content';
import { isSearchTool, readSearchTool } from './search';

interface Definition {
  wire: JsonObject;
  path?: JsonPath;
}

/** The blocks by which system messages add and withdraw tools, oldest first. */
export function toolChangesIn(body: JsonObject): JsonObject[] {
  return objectsIn(body.messages)
    .filter((message) => message.role === 'system')
    .flatMap((message) => objectsIn(message.content))
    .filter((block) => TOOL_CHANGES.includes(block.type ?? null));
}

/** Deferred tools are among them: no other protocol could load one later. */
function offeredDefinitions(body: JsonObject): Definition[] {
  const definitions = objectsIn(body.tools).map(
    (wire, index): Definition => ({ wire, path: ['tools', index, 'input_schema'] }),
  );
  const withdrawn = new Set<string | undefined>();
  for (const change of toolChangesIn(body)) {
    const tool = asObject(change.tool);
    const inline = asObject(tool?.definition);
    const name = asString((inline ?? tool)?.name);
    if (inline) definitions.push({ wire: inline });
    if (change.type === 'tool_addition') withdrawn.delete(name);
    else if (name !== undefined) withdrawn.add(name);
  }
  return definitions.filter(({ wire }) => !withdrawn.has(asString(wire.name)));
}

/** The others are built in: Anthropic's servers run them, or only its models know their parameters. */
function isFunction({ wire }: Definition): boolean {
  return (wire.type ?? 'custom') === 'custom' && typeof wire.name === 'string';
}

function readFunction({ wire, path }: Definition): Tool {
  return {
    name: asString(wire.name) ?? '',
    description: asString(wire.description),
    schema: asObject(wire.input_schema),
    schemaPath: path,
    strict: asBoolean(wire.strict),
  };
}

function readToolChoice(choice: JsonObject | undefined): ToolChoice | undefined {
  if (choice?.type === 'auto' || choice?.type === 'none') return choice.type;
  if (choice?.type === 'any') return 'required';
  const name = asString(choice?.name);
  return name === undefined ? undefined : { name };
}

export function readTools(
  body: JsonObject,
  losses: Losses,
): Pick<Conversation, 'tools' | 'toolChoice' | 'parallelToolCalls' | 'search'> {
  const definitions = offeredDefinitions(body);
  const tools = definitions.filter(isFunction).map(readFunction);
  const choice = asObject(body.tool_choice);
  let search: WebSearch | undefined;
  for (const { wire } of definitions.filter((definition) => !isFunction(definition))) {
    // With no other tool on offer, as in Claude Code's web search, using this one is the whole request.
    const isOnlyKind = tools.length === 0 && choice?.type !== 'none';
    const isDemanded = choice?.type === 'tool' && choice.name === wire.name;
    const list = isOnlyKind || isDemanded ? losses.untranslatable : losses.dropped;
    const lossName = `the tool ${asString(wire.type)?.slice(0, 60) ?? 'without a name'}`;
    list.push(lossName);
    if (!isSearchTool(wire) || choice?.type === 'none') continue;
    const isForced = isDemanded || (isOnlyKind && choice?.type === 'any');
    search = { ...readSearchTool(wire), lossName, isDemanded: isOnlyKind || isDemanded, isForced };
  }
  return {
    tools,
    search,
    toolChoice: readToolChoice(choice),
    parallelToolCalls: choice?.disable_parallel_tool_use === true ? false : undefined,
  };
}
