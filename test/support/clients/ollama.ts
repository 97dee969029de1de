import { type ChatRequest, type ChatResponse, Ollama } from 'ollama';
import { DEFAULT_KEY, DEFAULT_QUESTION, readFinish } from './answer-parts.ts';
import type { Answer, AskOptions, DialogueFormat, Finish } from './types.ts';

const DONE_REASONS: Record<string, Finish> = {
  stop: 'stop',
  length: 'length',
  // Ollama has no filter, but its reason is free text and a proxy may pass this one on.
  content_filter: 'content_filter',
};

export async function askOllama(options: AskOptions): Promise<Answer<ChatResponse>> {
  const client = new Ollama({
    host: options.url,
    headers: { Authorization: `Bearer ${options.key ?? DEFAULT_KEY}`, ...options.headers },
    // The SDK takes no signal.
    fetch: (input, init) => fetch(input, { ...init, signal: options.signal ?? init?.signal }),
  });
  // Cloned because the SDK rewrites the messages' images in place.
  const fields = structuredClone(options.body);
  const request: ChatRequest = { messages: [DEFAULT_QUESTION], ...fields, model: options.model };

  if (!options.stream) return toAnswer(await client.chat({ ...request, stream: false }));
  return toAnswer(await accumulate(await client.chat({ ...request, stream: true })));
}

/** The SDK has no accumulator. It does throw on an error line and on a stream with no last line. */
async function accumulate(lines: AsyncIterable<ChatResponse>): Promise<ChatResponse> {
  const message: ChatResponse['message'] = { role: 'assistant', content: '' };
  let last: ChatResponse | undefined;
  for await (const line of lines) {
    const { content, thinking, tool_calls } = line.message;
    message.content += content;
    if (thinking) message.thinking = (message.thinking ?? '') + thinking;
    if (tool_calls) message.tool_calls = [...(message.tool_calls ?? []), ...tool_calls];
    last = line;
  }
  if (!last) throw new Error('The stream was empty');
  return { ...last, message };
}

function toAnswer(response: ChatResponse & { prompt_eval_cached_count?: number }): Answer<ChatResponse> {
  const { message } = response;
  const calls = (message.tool_calls ?? []).map((call) => ({
    id: (call as { id?: string }).id,
    name: call.function.name,
    arguments: call.function.arguments,
  }));
  return {
    text: message.content,
    reasoning: message.thinking ?? '',
    tool_calls: calls,
    finish: readFinish(DONE_REASONS, response.done_reason, calls.length),
    input_tokens: response.prompt_eval_count ?? null,
    output_tokens: response.eval_count ?? null,
    cached_tokens: response.prompt_eval_cached_count ?? null,
    native: response,
  };
}

export const ollamaDialogue: DialogueFormat<ChatResponse> = {
  historyField: 'messages',
  tool: (definition) => ({ type: 'function', function: definition }),
  assistantTurn({ native: { message } }, keepReasoning) {
    return [keepReasoning ? message : { ...message, thinking: undefined }];
  },
  // The SDK's message type has no call id, so its users answer by name.
  toolResults: (results) =>
    results.map(({ call, output }) => ({ role: 'tool', tool_name: call.name, content: output })),
};
