import { SECOND } from '../../base/clock';
import type { Protocol } from '../protocol';
import { endpoint, headers } from './connection';
import { writeError } from './errors';
import { HeldCalls } from './held-calls';
import { ownerQuirks } from './models';
import { GeminiStreamReader, readAnswer } from './read-answer';
import { readRequest } from './read-request';
import { tidyForwarded } from './tidy';
import { GeminiStreamWriter, writeAnswer } from './write-answer';
import { writeMessage } from './write-contents';
import { writeRequest } from './write-request';
import { forwardSettings } from './write-settings';

export const gemini: Protocol = {
  recognizes: (path, sent) => path.startsWith('/v1beta/') || 'x-goog-api-key' in sent,
  client: {
    streamContentType: 'text/event-stream',
    // Gemini CLI gives up after 60 seconds.
    headersDueMs: 30 * SECOND,
    // The route says so, and never the body.
    wantsStream: () => false,
    readRequest,
    createStreamWriter: (request, stamp) => new HeldCalls(new GeminiStreamWriter(request, stamp)),
    writeAnswer,
    writeError,
  },
  provider: {
    framing: 'sse',
    endpoint,
    ownerQuirks,
    headers,
    rules: {
      tidyForwarded,
      pairsResultsByPlace: () => true,
      splitsTurns: false,
      hasTextArguments: false,
      hasSystemField: true,
      schemaDialect: 'openai',
      signatureFormats: ['gemini'],
      takesUnsignedReasoning: 'like-to-like',
    },
    search: { byOwner: true, besideFunctions: false, filters: [] },
    writeRequest,
    hasModelField: false,
    historyKey: 'contents',
    forwardMessage: writeMessage,
    forwardSettings,
    createStreamReader: (mintId) => new GeminiStreamReader(mintId),
    readAnswer,
  },
};
