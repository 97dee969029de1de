// `/v1/embeddings` and `/api/embed`.
import { type JsonObject, stringsIn } from '../../base/json/value';
import { InexpressibleError, invalidRequest } from '../client-error';
import type { Conversation } from '../conversation';
import { fieldsOutside, textPart } from '../parts';
import { forwardTo, type Task, translateTo, wholeRoute } from '../task';
import { readEmbeddings } from './answer';
import { EMBEDDING_FORMS } from './forms';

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
    const form = EMBEDDING_FORMS[destination.protocol];
    if (!form) throw new InexpressibleError('a request for embeddings');
    const route = wholeRoute(form.endpoint, (body) => readEmbeddings(body, request, destination));
    const ownFields = form.ownFields(destination.options);
    if (form === EMBEDDING_FORMS[request.protocol]) {
      const edits = Object.entries(ownFields).map(([field, value]) => ({ path: [field], value }));
      return forwardTo(route, request, destination, edits);
    }
    const written = { ...form.writeRequest(request.document.value, destination.model), ...ownFields };
    return translateTo(route, request, destination, written);
  },
};
