// Makes every tool a plain function with a name that all providers accept, and remembers how to undo it.
import { digest } from '../../base/digest';
import type { Quirks } from '../../config/presets/quirks';
import type { Conversation, Part, Tool, ToolName } from '../conversation';
import { inputAsText, partsOfType, rewrite, rewriteParts } from '../parts';
import { partsOf } from './history';
import { asObjectSchema } from './schemas';

/** The one parameter of the function that stands in for a freeform tool. */
export const FREEFORM_FIELD = 'input';

const MAX_NAME_LENGTH = 64;
const ACCEPTED_NAME = /^[\w-]{1,64}$/;
const NAME_RULES = {
  'up-to-64': ACCEPTED_NAME,
  'up-to-128': /^[\w-]{1,128}$/,
  'letter-first': /^[A-Za-z_][\w.:-]{0,127}$/,
};
const DIGEST_LENGTH = 8;

export interface PlainTools {
  conversation: Conversation;
  /** The client's tools, by the name that the target knows them under. */
  aliases: Map<string, Tool>;
}

function isPlainTool(tool: ToolName & { freeform?: unknown }): boolean {
  return !tool.freeform && !tool.namespace && ACCEPTED_NAME.test(tool.name);
}

function aliasOf({ name, namespace }: ToolName, plainNames: ReadonlySet<string>): string {
  if (!namespace && ACCEPTED_NAME.test(name)) return name;
  const joined = namespace ? `${namespace}__${name}` : name;
  // With "__" in the name itself, two different tools could join to the same text.
  if (ACCEPTED_NAME.test(joined) && !plainNames.has(joined) && !name.includes('__')) return joined;
  const readable = joined.replace(/[^\w-]/g, '_').slice(0, MAX_NAME_LENGTH - DIGEST_LENGTH - 1);
  return `${readable}_${digest(`${namespace}\n${name}`, DIGEST_LENGTH)}`;
}

export function acceptedName(name: string, { toolNames }: Quirks): string {
  if (!toolNames || NAME_RULES[toolNames].test(name)) return name;
  const alias = aliasOf({ name }, new Set());
  // Only its first character can still be at fault.
  return NAME_RULES[toolNames].test(alias) ? alias : `_${alias}_${digest(alias, DIGEST_LENGTH)}`;
}

/** Whether a target of the client's own protocol would reject the kind of a tool, or of an entry in the history. */
export function needsPlainTools({ tools, messages, hasOwnersItems }: Conversation, quirks: Quirks): boolean {
  if (!quirks.plainToolsOnly) return false;
  if (hasOwnersItems) return true;
  const calls = partsOfType(partsOf(messages), 'tool-call');
  return [...tools, ...calls].some(({ freeform, namespace }) => freeform || namespace);
}

function asFunction(tool: Tool, name: string): Tool {
  const { description, strict, freeform } = tool;
  if (!freeform) return { name, description, strict, schema: asObjectSchema(tool.schema) };
  const { grammar } = freeform;
  const rules = grammar ? ` It must follow this ${grammar.syntax} grammar:\n${grammar.definition}` : '';
  const field = { type: 'string', description: `The tool's whole input, as plain text.${rules}` };
  const schema = { type: 'object', properties: { [FREEFORM_FIELD]: field }, required: [FREEFORM_FIELD] };
  return { name, description, schema };
}

export function makeToolsPlain(conversation: Conversation, quirks: Quirks): PlainTools {
  const plainNames = new Set(conversation.tools.filter((tool) => !tool.namespace).map((tool) => tool.name));
  const nameOf = (tool: ToolName): string => acceptedName(aliasOf(tool, plainNames), quirks);
  const offered = conversation.allowedTools ?? conversation.tools;
  // A tool that is defined twice is sent once, as its later definition.
  const aliases = new Map(offered.map((tool) => [nameOf(tool), tool]));
  const fitCall = (part: Part): Part => {
    if (part.type !== 'tool-call' || isPlainTool(part)) return part;
    const input = part.freeform ? { [FREEFORM_FIELD]: inputAsText(part) } : part.input;
    return {
      type: 'tool-call',
      id: part.id,
      name: nameOf(part),
      input,
      signature: part.signature,
    };
  };
  const { toolChoice } = conversation;
  const fitted = {
    ...conversation,
    tools: [...aliases].map(([name, tool]) => asFunction(tool, name)),
    toolChoice: typeof toolChoice === 'object' ? { name: nameOf(toolChoice) } : toolChoice,
    messages: rewrite(conversation.messages, (message) => rewriteParts(message, fitCall)),
  };
  return { conversation: fitted, aliases };
}
