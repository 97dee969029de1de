import { readFileSync } from 'node:fs';
import { workspacePrefix } from '../../admin-client/admin-client';
import { isObject, type JsonObject } from '../../base/json/value';
import { messageOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import { PRIORITIES } from '../../config/schema/rule';
import { AUTO_MODEL } from '../../config/values/target-name';
import type { Explanation } from '../../routing/explain';
import { usageError } from '../arguments';
import { columns } from '../columns';
import { type Command, type Invocation, print, requireProxy, WORKSPACE_OPTION } from '../command';

function readRequest({ text }: Invocation): JsonObject {
  const file = text('request');
  if (file === undefined) return { messages: [{ role: 'user', content: text('prompt') ?? 'Hello' }] };
  if (text('prompt') !== undefined) throw usageError('Give --prompt or --request, not both.', explain);
  try {
    const body = JSON.parse(new TextDecoder().decode(readFileSync(file)));
    if (isObject(body)) return body;
  } catch (error) {
    if (!(error instanceof SyntaxError))
      throw new UserError('bad_file', `Can't read ${file}: ${messageOf(error)}`);
  }
  throw new UserError('bad_file', `${file} is not a JSON object. Save a request's body in it.`);
}

function describe({ agent, strategy, features, order }: Explanation): string {
  const traits = [
    `${features.message_count} ${features.message_count === 1 ? 'message' : 'messages'}`,
    `about ${features.total_tokens} tokens`,
    features.complexity,
    `${features.priority} priority`,
    features.has_tools && 'tools',
    features.has_tool_calls && 'tool calls',
    features.has_images && 'images',
  ];
  const rows = order.map(({ target, available, reason }, index) => [
    available ? `${index + 1}.` : 'out',
    target,
    reason,
  ]);
  return [
    `Agent ${agent}, strategy ${strategy}`,
    `Request: ${traits.filter(Boolean).join(', ')}`,
    '',
    ...columns(rows),
  ].join('\n');
}

export const explain: Command = {
  name: 'explain',
  operands: ['[AGENT]'],
  help: 'Show the order that a request would take, and why',
  options: {
    ...WORKSPACE_OPTION,
    prompt: { value: 'TEXT', help: 'Explain this message instead of "Hello"' },
    request: { value: 'FILE', help: 'Explain the request whose JSON body is in this file' },
    protocol: { value: 'NAME', help: 'The protocol of that file; default openai-chat' },
    priority: { value: 'LEVEL', help: 'As the x-turnout-priority header: low, medium or high' },
    json: { help: 'Print the explanation as JSON' },
  },
  async run(invocation) {
    const { operands, text, isSet } = invocation;
    const request = readRequest(invocation);
    const priority = text('priority') ?? 'medium';
    if (!PRIORITIES.some((known) => known === priority))
      throw usageError('--priority is low, medium or high.', explain);
    const query = new URLSearchParams({ protocol: text('protocol') ?? 'openai-chat', priority });
    const path = `${workspacePrefix(text('workspace'))}/admin/explain?${query}`;
    const body = { ...request, model: operands[0] ?? request.model ?? AUTO_MODEL };
    const explanation = await (await requireProxy(invocation)).call<Explanation>('POST', path, body);
    print(isSet('json') ? JSON.stringify(explanation, null, 2) : describe(explanation));
    return 0;
  },
};
