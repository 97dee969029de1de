// Rules of OpenAI chat that hold at every provider, and OpenAI's own.
import type { Wire } from '../types.ts';
import { CHAT_FLAVOURS } from './chat-flavours.ts';
import { CHAT_SHAPES } from './chat-shape.ts';
import { type Context, findShapeFault, firstRepeated, refuse } from './check.ts';
import {
  checkEffort,
  checkSchema,
  gptVersion,
  isReasoningModel,
  refuseParameter,
  refuseShape,
} from './openai-common.ts';

const MAX_CALL_ID_LENGTH = 40;

function checkHistory(messages: Wire[]): void {
  let open: string[] = [];
  for (const [index, message] of [...messages, { role: 'end' }].entries()) {
    const param = `messages.[${index}].role`;
    if (message.role === 'tool') {
      if (!open.includes(message.tool_call_id)) {
        refuse("Messages with role 'tool' must be a response to a preceding message with 'tool_calls'.", {
          param,
        });
      }
      open = open.filter((id) => id !== message.tool_call_id);
      continue;
    }
    if (open.length > 0) {
      const rule = "An assistant message with 'tool_calls' must be followed by tool messages";
      refuse(`${rule} responding to each 'tool_call_id'. These had none: ${open.join(', ')}`, { param });
    }
    open = (message.tool_calls ?? []).map((call: Wire) => call.id);
    if (firstRepeated(open)) refuse(`Duplicate tool call id in messages[${index}].`);
    if (message.role === 'assistant' && open.length === 0 && (message.content ?? null) === null) {
      refuse("Invalid value for 'content': expected a string, got null.", {
        param: `messages.[${index}].content`,
      });
    }
  }
}

function checkToolOptions(body: Wire): void {
  const names = (body.tools ?? []).map((tool: Wire) => (tool.function ?? tool.custom).name);
  for (const param of ['tool_choice', 'parallel_tool_calls']) {
    if (names.length > 0 || (body[param] ?? null) === null) continue;
    refuse(`Invalid value for '${param}': '${param}' is only allowed when 'tools' are specified.`, { param });
  }
  const chosen = (body.tool_choice?.function ?? body.tool_choice?.custom)?.name;
  if (chosen !== undefined && !names.includes(chosen)) {
    refuse(`Invalid value for 'tool_choice': no function named '${chosen}'.`, { param: 'tool_choice' });
  }
}

function checkOpenAiModel(body: Wire): void {
  const { model, reasoning_effort: effort } = body;
  if (!isReasoningModel(model)) {
    if (effort) refuse('Unrecognized request argument supplied: reasoning_effort');
    return;
  }
  if (effort) checkEffort(model, effort, 'reasoning_effort');
  if (body.max_tokens) refuseParameter('max_tokens', " Use 'max_completion_tokens' instead.");
  if (body.stop) refuseParameter('stop');
  const version = gptVersion(model);
  const reasons = effort ? effort !== 'none' : version < 5.1 || version >= 5.5;
  if (reasons && (body.temperature ?? 1) !== 1) refuseParameter('temperature');
  if (reasons && (body.top_p ?? 1) !== 1) refuseParameter('top_p');
  const reasonsWithTools = version >= 5.4 && (effort ? reasons : version >= 5.6);
  if (reasonsWithTools && body.tools?.some((tool: Wire) => tool.type === 'function')) {
    const rule = `Function tools with reasoning_effort are not supported for ${model} in /v1/chat/completions.`;
    refuse(`${rule} Use /v1/responses or set reasoning_effort to 'none'.`, { param: 'reasoning_effort' });
  }
}

function checkOpenAi(body: Wire): void {
  checkOpenAiModel(body);
  for (const [index, { role, tool_calls: calls }] of body.messages.entries()) {
    if (role === 'developer' && body.model.startsWith('o1-mini')) {
      const param = `messages[${index}].role`;
      const message = `Unsupported value: '${param}' does not support 'developer' with this model.`;
      refuse(message, { param, code: 'unsupported_value' });
    }
    const long = (calls ?? []).findIndex((call: Wire) => call.id.length > MAX_CALL_ID_LENGTH);
    if (long === -1) continue;
    const param = `messages[${index}].tool_calls[${long}].id`;
    const message = `Invalid '${param}': string too long. Expected a string with maximum length 40.`;
    refuse(message, { param, code: 'string_above_max_length' });
  }
  for (const [index, { function: tool }] of (body.tools ?? []).entries()) {
    if (tool?.parameters) checkSchema(tool.parameters, tool.strict, `tools[${index}].function.parameters`);
  }
  const { type, json_schema: format } = body.response_format ?? {};
  if (format?.strict) checkSchema(format.schema, true, 'response_format');
  if (type === 'json_object' && !/json/i.test(JSON.stringify(body.messages))) {
    refuse(
      "'messages' must contain the word 'json' in some form, to use 'response_format' of type 'json_object'.",
      {
        param: 'messages',
      },
    );
  }
  if (body.stream_options && !body.stream) {
    refuse("The 'stream_options' parameter is only allowed when 'stream' is enabled.", {
      param: 'stream_options',
    });
  }
}

export function checkChat(body: Wire, context: Context): void {
  const own = CHAT_FLAVOURS[context.flavour] ?? { refuseShape, check: checkOpenAi };
  const fault = findShapeFault(CHAT_SHAPES[context.flavour], body);
  if (fault) own.refuseShape(fault, body);
  checkHistory(body.messages);
  checkToolOptions(body);
  own.check(body, context);
}
