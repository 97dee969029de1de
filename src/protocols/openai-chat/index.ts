import { fitChatMessages } from '../fit/chat-messages';
import { openAiEndpoint, openAiHeaders, writeOpenAiError } from '../openai-common';
import type { Protocol } from '../protocol';
import { readAnswer } from './read-answer';
import { readRequest } from './read-request';
import { ChatStreamReader } from './read-stream';
import { ChatStreamWriter, writeAnswer } from './write-answer';
import { forwardMessage } from './write-messages';
import { writeRequest } from './write-request';
import { forwardSettings } from './write-settings';

export const openAiChat: Protocol = {
  recognizes: () => false,
  client: {
    streamContentType: 'text/event-stream; charset=utf-8',
    wantsStream: (body) => body.stream === true,
    readRequest,
    createStreamWriter: (request, stamp) => new ChatStreamWriter(request, stamp),
    writeAnswer,
    writeError: writeOpenAiError,
  },
  provider: {
    framing: 'sse',
    endpoint: (basePath) => openAiEndpoint(basePath, 'chat/completions'),
    ownerQuirks: (_model, accepts) => ({
      noForcedTool: accepts.forcedTool === false,
      toolIds: 'up-to-40',
      toolNames: 'up-to-64',
    }),
    headers: openAiHeaders,
    rules: {
      tidyForwarded: fitChatMessages,
      pairsResultsByPlace: (quirks) => !quirks.strictHistory,
      splitsTurns: false,
      hasTextArguments: true,
      hasSystemField: false,
      schemaDialect: 'openai',
      signatureFormats: ['openrouter', 'copilot', 'gemini'],
      takesUnsignedReasoning: 'like-to-like',
    },
    search: { byOwner: false, besideFunctions: true, filters: ['allowed', 'blocked'] },
    writeRequest,
    hasModelField: true,
    historyKey: 'messages',
    forwardMessage,
    forwardSettings,
    createStreamReader: (mintId) => new ChatStreamReader(mintId),
    readAnswer,
  },
};
