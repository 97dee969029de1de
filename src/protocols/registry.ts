import type { ProtocolName } from '../config/schema/provider';
import { anthropic } from './anthropic';
import { gemini } from './gemini';
import { ollama } from './ollama';
import { openAiChat } from './openai-chat';
import { openAiResponses } from './openai-responses';
import type { Protocol } from './protocol';

export const PROTOCOLS: Record<ProtocolName, Protocol> = {
  'openai-chat': openAiChat,
  'openai-responses': openAiResponses,
  anthropic,
  ollama,
  gemini,
};
