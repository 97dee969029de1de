// A library call's arguments, as a request that the attempt loop takes.
import * as z from 'zod';
import { messageOf } from '../base/thrown';
import { describeIssue } from '../config/checks/describe-issue';
import { PRIORITIES } from '../config/schema/rule';
import { chatRequest } from '../dispatch/own-request';
import type { ClientRequest } from '../protocols/protocol';
import type { CallOptions, ChatInput, ToolDefinition, ToolOptions } from './chat-types';
import { ValidationError } from './errors';
import { invalid } from './validate';

const optionsSchema = z.strictObject({
  signal: z.instanceof(AbortSignal).optional(),
  temperature: z.number().min(0).max(2).optional(),
  topP: z.number().min(0).max(1).optional(),
  maxTokens: z.int().min(1).optional(),
  stop: z.union([z.string(), z.array(z.string())]).optional(),
  reasoningEffort: z.enum(['none', 'minimal', 'low', 'medium', 'high']).optional(),
  priority: z.enum(PRIORITIES).optional(),
  metadata: z.record(z.string(), z.unknown()).optional(),
  session: z.string().optional(),
});

export interface Call {
  input: ChatInput;
  options: CallOptions;
  /** The request's fields for bound tools and structured output. */
  bound: object;
  stream: boolean;
}

export function requestFor(model: string, { input, options, bound, stream }: Call): ClientRequest {
  const { error } = optionsSchema.safeParse(options, { reportInput: true });
  if (error)
    throw invalid(
      'invalid_argument',
      error.issues.flatMap((issue) => describeIssue(issue, ['options'])),
    );
  const body = {
    model,
    messages: typeof input === 'string' ? [{ role: 'user', content: input }] : input,
    ...bound,
    temperature: options.temperature,
    top_p: options.topP,
    max_tokens: options.maxTokens,
    stop: options.stop,
    reasoning_effort: options.reasoningEffort,
    ...(stream && { stream, stream_options: { include_usage: true } }),
  };
  try {
    return chatRequest(body, {
      'x-turnout-priority': options.priority,
      'x-turnout-session': options.session,
    });
  } catch (cause) {
    throw new ValidationError('invalid_argument', `The messages can't be sent: ${messageOf(cause)}`, {
      cause,
    });
  }
}

export function toolFields(tools: readonly ToolDefinition[], { toolChoice }: ToolOptions): object {
  if (!Array.isArray(tools))
    throw new ValidationError('invalid_argument', 'bindTools takes a list of tools.');
  const functions = tools.map((tool) => tool?.function ?? tool);
  const nameless = functions.findIndex(
    (definition) => typeof definition?.name !== 'string' || !definition.name,
  );
  if (nameless !== -1) throw new ValidationError('invalid_argument', `tools[${nameless}] needs a "name".`);
  if (functions.length === 0) return {};
  const isNamed = typeof toolChoice === 'object';
  if (isNamed && !functions.some(({ name }) => name === toolChoice.name)) {
    throw new ValidationError(
      'invalid_argument',
      `toolChoice names "${toolChoice.name}", which is not a tool.`,
    );
  }
  return {
    tools: functions.map(({ name, description, parameters, strict }) => ({
      type: 'function',
      function: { name, description, parameters, strict },
    })),
    tool_choice: isNamed ? { type: 'function', function: toolChoice } : toolChoice,
  };
}
