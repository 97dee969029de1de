import { openAiEndpoint, openAiHeaders, writeOpenAiError } from '../openai-common';
import type { Protocol } from '../protocol';
import { ownerQuirks } from './models';
import { readAnswer } from './read-answer';
import { readRequest } from './read-request';
import { ResponsesStreamReader } from './read-stream';
import { writeAnswer } from './write-answer';
import { writeItems } from './write-items';
import { writeRequest } from './write-request';
import { forwardSettings } from './write-settings';
import { ResponsesStreamWriter } from './write-stream';

export const openAiResponses: Protocol = {
  recognizes: () => false,
  repeatsAnswer: true,
  client: {
    streamContentType: 'text/event-stream; charset=utf-8',
    wantsStream: (body) => body.stream === true,
    readRequest,
    createStreamWriter: (request, stamp) => new ResponsesStreamWriter(request, stamp),
    writeAnswer,
    writeError: writeOpenAiError,
  },
  provider: {
    framing: 'sse',
    endpoint: (basePath) => openAiEndpoint(basePath, 'responses'),
    ownerQuirks,
    headers: openAiHeaders,
    rules: {
      tidyForwarded: (messages) => messages,
      pairsResultsByPlace: () => false,
      splitsTurns: true,
      hasTextArguments: true,
      hasSystemField: true,
      schemaDialect: 'openai',
      signatureFormats: ['responses', 'responses-id'],
      takesUnsignedReasoning: 'never',
    },
    search: { byOwner: true, besideFunctions: true, filters: ['allowed'] },
    writeRequest,
    hasModelField: true,
    historyKey: 'input',
    forwardMessage: writeItems,
    forwardSettings,
    createStreamReader: (mintId) => new ResponsesStreamReader(mintId),
    readAnswer,
  },
};
