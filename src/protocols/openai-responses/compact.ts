// `POST /v1/responses/compact`: forwarded to a target that has the route, and a summary from any other.
import { type JsonObject, objectsIn } from '../../base/json/value';
import { openAiEndpoint } from '../openai-common';
import { prepareRequest } from '../prepare-request';
import type { ClientSide, WholeReading } from '../protocol';
import { type Task, wholeRoute } from '../task';
import { openAiResponses } from '.';
import { SUMMARY_REQUEST } from './compaction';
import { failureOf } from './read-output';
import { readRequest } from './read-request';
import { readUsage } from './usage';
import { writeAnswer } from './write-answer';

function readCompacted(body: JsonObject): WholeReading {
  const failure = failureOf(body);
  if (failure) return { events: [{ type: 'error', body: failure }] };
  if (objectsIn(body.output).length === 0) return { events: [] };
  return { events: [{ type: 'finish', reason: 'stop', usage: readUsage(body) }] };
}

const route = wholeRoute((basePath) => openAiEndpoint(basePath, 'responses/compact'), readCompacted);

export const compaction: Task = {
  name: 'compaction',
  withoutRoute: { name: "a summary in place of the provider's compaction", quirks: { plainToolsOnly: true } },
  prepare(request, destination, signatures) {
    if (destination.protocol === request.protocol && !destination.quirks.plainToolsOnly) {
      const prepared = prepareRequest(request, destination, signatures);
      if (prepared.isForwarded) return { ...prepared, route };
    }
    const messages = [...request.conversation.messages, { role: 'user' as const, parts: [SUMMARY_REQUEST] }];
    const conversation = { ...request.conversation, messages, hasOwnersItems: true };
    const quirks = { ...destination.quirks, plainToolsOnly: true };
    return prepareRequest({ ...request, conversation }, { ...destination, quirks }, signatures);
  },
};

/** OpenAI keeps the user's own messages beside the compaction. */
function usersMessages({ input }: JsonObject): JsonObject[] {
  const items = typeof input === 'string' ? [{ role: 'user', content: input }] : objectsIn(input);
  return items
    .filter((item) => item.role === 'user')
    .map(({ content, ...item }) => ({
      ...item,
      type: 'message',
      content: typeof content === 'string' ? [{ type: 'input_text', text: content }] : content,
    }));
}

export const compactionClient: ClientSide = {
  ...openAiResponses.client,
  wantsStream: () => false,
  readRequest: (body) => ({ ...readRequest(body), compacts: true, toolChoice: 'none', search: undefined }),
  writeAnswer(answer, request, stamp) {
    const { id, created_at, output, usage } = writeAnswer(answer, request, stamp);
    const kept = usersMessages(request.document.value);
    return { id, object: 'response.compaction', created_at, output: [...kept, ...objectsIn(output)], usage };
  },
};
