// `/v1/embeddings` and `/api/embed`.
import { type JsonObject, stringsIn } from '../../base/json/value';
import { InexpressibleError, invalidRequest } from '../client-error';
import type { Conversation } from '../conversation';
import { ollamaEndpoint } from '../ollama/connection';
import { openAiEndpoint } from '../openai-common';
import { fieldsOutside, textPart } from '../parts';
import { forwardTo, type Task, translateTo, wholeRoute } from '../task';
import { readEmbeddings } from './answer';

const CARRIED_FIELDS = new Set(['model', 'input', 'dimensions', 'encoding_format']);

/** The texts are read as one message from the user, for the limits and the router to measure. */
export function readEmbeddingRequest(body: JsonObject): Conversation {
  const inputs = Array.isArray(body.input) ? body.input : stringsIn(body.input);
  if (inputs.length === 0) throw invalidRequest('"input" must be a string or a list with an item.', 'input');
  const texts = inputs.filter((input) => typeof input === 'string');
  return {
    system: [],
    messages: [{ role: 'user', parts: texts.map(textPart) }],
    tools: [],
    settings: {},
    dropped: fieldsOutside(body, CARRIED_FIELDS),
    untranslatable: texts.length < inputs.length ? ['input that is not text'] : [],
  };
}

export const embedding: Task = {
  name: 'embedding',
  prepare(request, destination) {
    if (destination.protocol === 'anthropic') throw new InexpressibleError('a request for embeddings');
    const isOllama = destination.protocol === 'ollama';
    const route = wholeRoute(
      (basePath) => (isOllama ? ollamaEndpoint(basePath, 'embed') : openAiEndpoint(basePath, 'embeddings')),
      (body) => readEmbeddings(body, request, destination),
    );
    const keepAlive = isOllama ? destination.options.keep_alive : undefined;
    if (isOllama === (request.protocol === 'ollama')) {
      const edits = keepAlive === undefined ? [] : [{ path: ['keep_alive'], value: keepAlive }];
      return forwardTo(route, request, destination, edits);
    }
    const { input, dimensions } = request.document.value;
    // An OpenAI client counts on an error for a text that is too long, where Ollama would cut it in silence.
    const truncate = isOllama ? false : undefined;
    return translateTo(route, request, destination, { input, dimensions, truncate, keep_alive: keepAlive });
  },
};
