// What a script or an assertion wants to know about a request, whatever its protocol.
import type { Wire } from './types.ts';

export interface OfferedTool {
  name: string;
  namespace?: string;
  schema?: Wire;
}

export function toolsOf(body: Wire): OfferedTool[] {
  const holders = [body, ...(Array.isArray(body.input) ? body.input : [])];
  const read = (tool: Wire, namespace?: string): OfferedTool[] => {
    if (tool.type === 'namespace') return tool.tools.flatMap((inner: Wire) => read(inner, tool.name));
    if (tool.functionDeclarations) return tool.functionDeclarations.flatMap((inner: Wire) => read(inner));
    const {
      name,
      parametersJsonSchema,
      parameters = parametersJsonSchema,
      input_schema: schema = parameters,
    } = tool.function ?? tool.custom ?? tool;
    return name ? [{ name, namespace, schema }] : [];
  };
  return holders.flatMap((holder) => holder.tools ?? []).flatMap((tool) => read(tool));
}

function textOf(content: Wire): string {
  return Array.isArray(content) ? content.map((part) => part.text ?? '').join('') : (content ?? '');
}

/** The text of each tool result, in order. */
export function toolResultsOf(body: Wire): string[] {
  return [body.messages ?? body.input ?? body.contents].flat().flatMap((entry): string[] => {
    if (entry.parts)
      return entry.parts.flatMap((part: Wire) => Object.values(part.functionResponse?.response ?? {}));
    if (entry.role === 'tool') return [textOf(entry.content)];
    if (entry.type?.endsWith('_call_output')) return [textOf(entry.output)];
    const blocks: Wire[] = Array.isArray(entry.content) ? entry.content : [];
    return blocks.filter((block) => block.type === 'tool_result').map((block) => textOf(block.content));
  });
}

/** Every signature and piece of encrypted reasoning in a request or an answer. */
export function signaturesIn(json: string): string[] {
  const matches = json.matchAll(
    /"(?:signature|thought_signature|thoughtSignature|encrypted_content)":\s*"([^"]+)"/g,
  );
  return [...new Set([...matches].map(([, signature]) => signature))];
}
