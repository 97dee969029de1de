import { dropBlanks } from '../fit/history';
import type { Protocol } from '../protocol';
import { endpoint, headers } from './connection';
import { writeError } from './errors';
import { forwardSettings } from './forward-settings';
import { readAnswer } from './read-answer';
import { readRequest } from './read-request';
import { MessagesStreamReader } from './read-stream';
import { withoutOwnSearches } from './search';
import { writeAnswer } from './write-answer';
import { forwardMessage } from './write-messages';
import { writeRequest } from './write-request';
import { MessagesStreamWriter } from './write-stream';

export const anthropic: Protocol = {
  recognizes: (_path, sent) => Boolean(sent['anthropic-version']),
  client: {
    streamContentType: 'text/event-stream; charset=utf-8',
    wantsStream: (body) => body.stream === true,
    readRequest,
    createStreamWriter: (request, stamp) => new MessagesStreamWriter(request, stamp),
    writeAnswer,
    writeError,
  },
  provider: {
    framing: 'sse',
    endpoint,
    ownerQuirks: (_model, accepts) => ({
      toolIds: 'word',
      toolNames: 'up-to-128',
      noLateSystem: accepts.systemMessages === false,
    }),
    headers,
    rules: {
      tidyForwarded: (messages) => dropBlanks(withoutOwnSearches(messages)),
      pairsResultsByPlace: () => false,
      splitsTurns: false,
      hasTextArguments: false,
      hasSystemField: true,
      schemaDialect: undefined,
      signatureFormats: ['anthropic-thinking', 'anthropic-redacted'],
      takesUnsignedReasoning: 'never',
    },
    search: { byOwner: true, besideFunctions: true, filters: ['allowed', 'blocked'] },
    writeRequest,
    hasModelField: true,
    historyKey: 'messages',
    forwardMessage,
    forwardSettings,
    createStreamReader: (mintId) => new MessagesStreamReader(mintId),
    readAnswer,
  },
};
