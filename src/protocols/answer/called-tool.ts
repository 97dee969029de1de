import type { Tool, ToolName } from '../conversation';

const SEPARATORS = ['.', '/', ':', '::', '_', '__'];

function isMeant(called: ToolName, { name, namespace }: Tool): boolean {
  if (namespace === undefined || (called.namespace ?? namespace) !== namespace) return false;
  return called.name === name || SEPARATORS.some((separator) => called.name === namespace + separator + name);
}

/**
 * The client's tool for a name that the model wrote. The prompt names a namespaced tool without its alias, so
 * models call it that way too, which is enough when only one tool can be meant.
 */
export function findCalledTool(called: ToolName, aliases: ReadonlyMap<string, Tool>): Tool | undefined {
  const exact = aliases.get(called.name);
  if (exact) return exact;
  const [tool, other] = [...aliases.values()].filter((one) => isMeant(called, one));
  return other ? undefined : tool;
}
