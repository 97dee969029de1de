import Anthropic from '@anthropic-ai/sdk';
import { DEFAULT_KEY, DEFAULT_QUESTION, readFinish } from './answer-parts.ts';
import type { Answer, AskOptions, DialogueFormat, Finish } from './types.ts';

type Message = Anthropic.Message;
type Request = Omit<Anthropic.MessageCreateParams, 'stream'>;

const STOP_REASONS: Record<string, Finish> = {
  end_turn: 'stop',
  stop_sequence: 'stop',
  pause_turn: 'stop',
  tool_use: 'tool_calls',
  max_tokens: 'length',
  model_context_window_exceeded: 'length',
  refusal: 'content_filter',
};

export async function askAnthropic(options: AskOptions): Promise<Answer<Message>> {
  const { model, signal } = options;
  const client = new Anthropic({
    baseURL: options.url,
    apiKey: options.key ?? DEFAULT_KEY,
    authToken: null,
    defaultHeaders: options.headers,
    maxRetries: 0,
    // Without a timeout of its own the SDK refuses to ask for a large answer unstreamed.
    timeout: 600_000,
  });
  const { stream: _stream, ...fields } = options.body ?? {};
  const request = { max_tokens: 4096, messages: [DEFAULT_QUESTION], ...fields, model } as Request;

  const message = options.stream
    ? await client.messages.stream(request, { signal }).finalMessage()
    : await client.messages.create(request, { signal });
  return toAnswer(message);
}

function toAnswer(message: Message): Answer<Message> {
  const { content, usage } = message;
  const calls = content
    .filter((block) => block.type === 'tool_use')
    .map((block) => ({ id: block.id, name: block.name, arguments: block.input }));
  return {
    text: content.map((block) => (block.type === 'text' ? block.text : '')).join(''),
    reasoning: content.map((block) => (block.type === 'thinking' ? block.thinking : '')).join(''),
    tool_calls: calls,
    finish: readFinish(STOP_REASONS, message.stop_reason, calls.length),
    input_tokens: usage ? totalInputTokens(usage) : null,
    output_tokens: usage?.output_tokens ?? null,
    cached_tokens: usage?.cache_read_input_tokens ?? null,
    native: message,
  };
}

function totalInputTokens(usage: Anthropic.Usage): number {
  return usage.input_tokens + (usage.cache_read_input_tokens ?? 0) + (usage.cache_creation_input_tokens ?? 0);
}

function isReasoning(block: Anthropic.ContentBlock): boolean {
  return block.type === 'thinking' || block.type === 'redacted_thinking';
}

export const anthropicDialogue: DialogueFormat<Message> = {
  historyField: 'messages',
  tool: ({ name, description, parameters }) => ({ name, description, input_schema: parameters }),
  assistantTurn(answer, keepReasoning) {
    const content = answer.native.content.filter((block) => keepReasoning || !isReasoning(block));
    return [{ role: 'assistant', content }];
  },
  toolResults(results) {
    const content = results.map(({ call, output }) => ({
      type: 'tool_result',
      tool_use_id: call.id,
      content: output,
    }));
    return [{ role: 'user', content }];
  },
};
