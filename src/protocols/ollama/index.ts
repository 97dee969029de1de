import type { Protocol } from '../protocol';
import { headers, ollamaEndpoint } from './connection';
import { ChatLineReader, readAnswer } from './read-answer';
import { readRequest } from './read-request';
import { ChatLineWriter, writeAnswer, writeError } from './write-answer';
import { forwardMessage } from './write-messages';
import { writeRequest } from './write-request';
import { forwardSettings, needsWindow } from './write-settings';

export const ollama: Protocol = {
  recognizes: (path) => path.startsWith('/api/'),
  client: {
    streamContentType: 'application/x-ndjson',
    wantsStream: (body) => body.stream !== false,
    readRequest,
    createStreamWriter: (request, stamp) => new ChatLineWriter(request, stamp),
    writeAnswer,
    writeError,
  },
  provider: {
    framing: 'lines',
    endpoint: (basePath) => ollamaEndpoint(basePath, 'chat'),
    ownerQuirks: () => ({ noDeveloperRole: true }),
    headers,
    rules: {
      tidyForwarded: (messages) => messages,
      pairsResultsByPlace: () => true,
      splitsTurns: false,
      hasTextArguments: false,
      hasSystemField: false,
      schemaDialect: 'ollama',
      signatureFormats: [],
      takesUnsignedReasoning: 'from-any-client',
    },
    writeRequest,
    hasModelField: true,
    historyKey: 'messages',
    forwardMessage,
    forwardSettings,
    needsWindow,
    createStreamReader: (mintId) => new ChatLineReader(mintId),
    readAnswer,
  },
};
