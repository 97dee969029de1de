import { askAnthropic } from './anthropic.ts';
import { askGemini } from './gemini.ts';
import { askOllama } from './ollama.ts';
import { askOpenAiChat } from './openai-chat.ts';
import { askOpenAiResponses } from './openai-responses.ts';
import type { Answer, AskOptions, Protocol } from './types.ts';

const ADAPTERS: Record<Protocol, (options: AskOptions) => Promise<Answer>> = {
  'openai-chat': askOpenAiChat,
  'openai-responses': askOpenAiResponses,
  anthropic: askAnthropic,
  ollama: askOllama,
  gemini: askGemini,
};

/** Asks once through the protocol's official SDK, and throws whatever the SDK throws. */
export function ask(protocol: Protocol, options: AskOptions): Promise<Answer> {
  return ADAPTERS[protocol](options);
}

/** The part of an answer that a recording's `expect` states, in that shape. */
export function asExpectation(answer: Answer) {
  const { text, reasoning, finish, input_tokens, output_tokens } = answer;
  const tool_calls = answer.tool_calls.map((call) => ({ name: call.name, arguments: call.arguments }));
  return { text, reasoning, tool_calls, finish, input_tokens, output_tokens };
}
