// Like to like: gives tools names that the target takes, and leaves the rest of the request as it came.
import type { JsonEdit } from '../../base/json/splice';
import { asObject, type JsonObject, type JsonPath, objectsIn } from '../../base/json/value';
import type { Quirks } from '../../config/presets/quirks';
import type { Tool } from '../conversation';
import type { ClientRequest } from '../protocol';
import { acceptedName } from './tools';

export interface Renames {
  aliases: ReadonlyMap<string, Tool>;
  edits: readonly JsonEdit[];
}

const NO_RENAMES: Renames = { aliases: new Map(), edits: [] };

/** Nothing for a tool that other parts of the request may refer to in ways of their own. */
function namePathOf({ schemaPath, namespace }: Tool, body: JsonObject): JsonPath | undefined {
  if (schemaPath?.[0] !== 'tools' || namespace) return undefined;
  const isDeferred = objectsIn(body.tools)[Number(schemaPath[1])]?.defer_loading;
  return isDeferred ? undefined : [...schemaPath.slice(0, -1), 'name'];
}

/** Each protocol nests the names in its `tool_choice` in another way. */
function renameWithin(holder: JsonObject | undefined, path: JsonPath, quirks: Quirks): JsonEdit[] {
  return Object.entries(holder ?? {}).flatMap(([key, value]): JsonEdit[] => {
    if (Array.isArray(value)) {
      return value.flatMap((item, index) => renameWithin(asObject(item), [...path, key, index], quirks));
    }
    if (key !== 'name' || typeof value !== 'string')
      return renameWithin(asObject(value), [...path, key], quirks);
    return [{ path: [...path, key], value: acceptedName(value, quirks) }];
  });
}

/** Nothing when the request must be built afresh. Earlier calls get the same names as the history is fitted. */
export function renameTools({ conversation, document }: ClientRequest, quirks: Quirks): Renames | undefined {
  if (conversation.tools.length === 0) return NO_RENAMES;
  const aliases = new Map<string, Tool>();
  const edits: JsonEdit[] = [];
  for (const tool of conversation.tools) {
    const alias = acceptedName(tool.name, quirks);
    if (alias === tool.name) continue;
    const path = namePathOf(tool, document.value);
    // To undo an alias the answer is written afresh, which only works for what every protocol has.
    if (!path || conversation.untranslatable.length > 0) return undefined;
    aliases.set(alias, tool);
    edits.push({ path, value: alias });
  }
  if (aliases.size === 0) return NO_RENAMES;
  const choiceEdits = renameWithin(asObject(document.value.tool_choice), ['tool_choice'], quirks);
  return { aliases, edits: [...choiceEdits, ...edits] };
}
