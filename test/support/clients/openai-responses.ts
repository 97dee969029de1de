import OpenAI from 'openai';
import { DEFAULT_QUESTION, parseArguments, readFinish } from './answer-parts.ts';
import { createOpenAiClient } from './openai-client.ts';
import type { Answer, AskOptions, DialogueFormat, Finish, ToolCall } from './types.ts';

type Response = OpenAI.Responses.Response;
type Item = OpenAI.Responses.ResponseOutputItem;
type Request = Omit<OpenAI.Responses.ResponseCreateParams, 'stream'>;

const FINISH_REASONS: Record<string, Finish> = {
  completed: 'stop',
  max_output_tokens: 'length',
  content_filter: 'content_filter',
};

export async function askOpenAiResponses(options: AskOptions): Promise<Answer<Response>> {
  const { model, signal } = options;
  const client = createOpenAiClient(options);
  const { stream: _stream, ...fields } = options.body ?? {};
  const request = { input: [DEFAULT_QUESTION], ...fields, model } as Request;

  if (!options.stream) return toAnswer(await client.responses.create(request, { signal }));

  const stream = client.responses.stream(request, { signal });
  let streamedText = '';
  let errorEvent: OpenAI.Responses.ResponseErrorEvent | undefined;
  stream.on('event', (event) => {
    if (event.type === 'error') errorEvent = event;
    if (event.type === 'response.output_text.delta') streamedText += event.delta;
    if (event.type === 'response.refusal.delta') streamedText += event.delta;
  });
  const response = await stream.finalResponse();
  if (errorEvent) throw new OpenAI.APIError(undefined, errorEvent, undefined, undefined);

  // The SDK takes its final object from the last event, which would hide wrong deltas.
  const answer = toAnswer(response);
  if (streamedText !== answer.text) {
    throw new Error(`The text deltas differ from the final response: ${JSON.stringify(streamedText)}`);
  }
  return answer;
}

function toAnswer(response: Response): Answer<Response> {
  // The SDK hands a failed response back as a value, and leaves it to the caller to notice.
  if (response.status === 'failed') {
    throw new OpenAI.APIError(undefined, response.error ?? undefined, 'The response failed', undefined);
  }
  const calls = response.output.flatMap(callsOf);
  const reason = response.status === 'incomplete' ? response.incomplete_details?.reason : response.status;
  return {
    text: response.output.flatMap(textsOf).join(''),
    reasoning: response.output.flatMap(reasoningOf).join(''),
    tool_calls: calls,
    finish: readFinish(FINISH_REASONS, reason, calls.length),
    input_tokens: response.usage?.input_tokens ?? null,
    output_tokens: response.usage?.output_tokens ?? null,
    cached_tokens: response.usage?.input_tokens_details?.cached_tokens ?? null,
    native: response,
  };
}

function textsOf(item: Item): string[] {
  if (item.type !== 'message') return [];
  return item.content.map((part) => (part.type === 'refusal' ? part.refusal : part.text));
}

function reasoningOf(item: Item): string[] {
  if (item.type !== 'reasoning') return [];
  return [...(item.summary ?? []), ...(item.content ?? [])].map((part) => part.text);
}

function callsOf(item: Item): ToolCall[] {
  if (item.type !== 'function_call' && item.type !== 'custom_tool_call') return [];
  const input = item.type === 'function_call' ? parseArguments(item.arguments) : item.input;
  const call: ToolCall = { id: item.call_id, name: item.name, arguments: input };
  if (item.namespace) call.namespace = item.namespace;
  return [call];
}

/** The stream helper adds fields of its own, which the API refuses. */
function withoutParsedFields(item: Item): unknown {
  if (item.type === 'message') {
    return { ...item, content: item.content.map((part) => ({ ...part, parsed: undefined })) };
  }
  return { ...item, parsed_arguments: undefined };
}

export const openAiResponsesDialogue: DialogueFormat<Response> = {
  historyField: 'input',
  // Stateless, as Codex is.
  defaults: { store: false, include: ['reasoning.encrypted_content'] },
  tool: (definition) => ({ type: 'function', ...definition, strict: false }),
  assistantTurn(answer, keepReasoning) {
    const items = answer.native.output;
    if (keepReasoning) return items.map(withoutParsedFields);
    // An item's id ties it to the reasoning before it, so the two are dropped together.
    const visibleItems = items.filter((item) => item.type !== 'reasoning');
    return visibleItems.map((item) => withoutParsedFields({ ...item, id: undefined } as Item));
  },
  toolResults: (results) =>
    results.map(({ call, output }) => ({
      type: typeof call.arguments === 'string' ? 'custom_tool_call_output' : 'function_call_output',
      call_id: call.id,
      output,
    })),
};
