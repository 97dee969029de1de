import type { ProtocolName } from '../config/schema/provider';
import { anthropic } from './anthropic';
import { openAiChat } from './openai-chat';
import { openAiResponses } from './openai-responses';
import type { Protocol } from './protocol';

export const PROTOCOLS = {
  'openai-chat': openAiChat,
  'openai-responses': openAiResponses,
  anthropic,
} as Record<ProtocolName, Protocol>;
