import type { ProtocolName } from '../config/schema/provider';
import { openAiChat } from './openai-chat';
import type { Protocol } from './protocol';

export const PROTOCOLS = { 'openai-chat': openAiChat } as Record<ProtocolName, Protocol>;
