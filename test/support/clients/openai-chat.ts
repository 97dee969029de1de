import type OpenAI from 'openai';
import { DEFAULT_QUESTION, parseArguments, readFinish } from './answer-parts.ts';
import { createOpenAiClient } from './openai-client.ts';
import type { Answer, AskOptions, DialogueFormat, Finish, ToolCall } from './types.ts';

type Completion = OpenAI.ChatCompletion;
type Request = Omit<OpenAI.ChatCompletionCreateParams, 'stream'>;

const FINISH_REASONS: Record<string, Finish> = {
  stop: 'stop',
  tool_calls: 'tool_calls',
  length: 'length',
  content_filter: 'content_filter',
};

export async function askOpenAiChat(options: AskOptions): Promise<Answer<Completion>> {
  const { model, signal } = options;
  const client = createOpenAiClient(options);
  const { stream: _stream, ...fields } = options.body ?? {};
  const request = { messages: [DEFAULT_QUESTION], ...fields, model } as Request;

  if (!options.stream) {
    const { stream_options: _streamOptions, ...wholeRequest } = request;
    const completion = await client.chat.completions.create(wholeRequest, { signal });
    return toAnswer(completion, reasoningOf(completion.choices[0]?.message));
  }

  const streamRequest = { stream_options: { include_usage: true }, ...request };
  const stream = client.chat.completions.stream(streamRequest, { signal });
  // Reasoning is no part of OpenAI's format, so the SDK keeps only its last fragment.
  let reasoning = '';
  stream.on('chunk', (chunk) => {
    reasoning += reasoningOf(chunk.choices[0]?.delta);
  });
  const completion = await stream.finalChatCompletion();
  return toAnswer(completion, reasoning);
}

function reasoningOf(messageOrDelta: object | undefined): string {
  const fields = (messageOrDelta ?? {}) as { reasoning_content?: string; reasoning?: string };
  return fields.reasoning_content || fields.reasoning || '';
}

function toAnswer(completion: Completion, reasoning: string): Answer<Completion> {
  const { message, finish_reason } = firstChoice(completion);
  const calls = (message.tool_calls ?? []).map(toToolCall);
  return {
    text: (message.content ?? '') + (message.refusal ?? ''),
    reasoning,
    tool_calls: calls,
    finish: readFinish(FINISH_REASONS, finish_reason, calls.length),
    input_tokens: completion.usage?.prompt_tokens ?? null,
    output_tokens: completion.usage?.completion_tokens ?? null,
    cached_tokens: completion.usage?.prompt_tokens_details?.cached_tokens ?? null,
    native: completion,
  };
}

function firstChoice(completion: Completion): OpenAI.ChatCompletion.Choice {
  const choice = completion.choices[0];
  if (!choice) throw new Error('The completion has no choice');
  return choice;
}

function toToolCall(call: OpenAI.ChatCompletionMessageToolCall): ToolCall {
  if (call.type === 'custom') return { id: call.id, name: call.custom.name, arguments: call.custom.input };
  return { id: call.id, name: call.function.name, arguments: parseArguments(call.function.arguments) };
}

/** Coding assistants rebuild a call from the fields they know, so extensions such as signatures are lost. */
function replayCall(call: OpenAI.ChatCompletionMessageToolCall): unknown {
  if (call.type === 'custom') return { id: call.id, type: call.type, custom: call.custom };
  const { name, arguments: json } = call.function;
  return { id: call.id, type: 'function', function: { name, arguments: json } };
}

export const openAiChatDialogue: DialogueFormat<Completion> = {
  historyField: 'messages',
  tool: (definition) => ({ type: 'function', function: definition }),
  assistantTurn(answer, keepReasoning) {
    const { message } = firstChoice(answer.native);
    const turn: Record<string, unknown> = { role: 'assistant', content: message.content ?? null };
    if (keepReasoning && answer.reasoning) turn.reasoning_content = answer.reasoning;
    if (message.tool_calls?.length) turn.tool_calls = message.tool_calls.map(replayCall);
    return [turn];
  },
  toolResults: (results) =>
    results.map(({ call, output }) => ({ role: 'tool', tool_call_id: call.id, content: output })),
};
