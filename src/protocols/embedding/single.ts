// `/api/embeddings`, Ollama's older route: one `prompt` in, one `embedding` out.
import { parseDocument } from '../../base/json/document';
import type { JsonObject } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Conversation } from '../conversation';
import { ollamaEndpoint } from '../ollama/connection';
import type { ClientRequest, ProviderRoute, WholeReading } from '../protocol';
import { forwardTo, type Task, wholeRoute } from '../task';
import { embedding, readEmbeddingRequest } from '.';
import { readEmbeddings } from './answer';
import { EMBEDDING_FORMS } from './forms';

const endpoint: ProviderRoute['endpoint'] = (basePath) => ollamaEndpoint(basePath, 'embeddings');

export function readSingleEmbeddingRequest({ prompt, ...rest }: JsonObject): Conversation {
  if (typeof prompt !== 'string' || prompt === '') throw invalidRequest('"prompt" must be a text.', 'prompt');
  return readEmbeddingRequest({ ...rest, input: prompt });
}

function asNewerRequest(request: ClientRequest): ClientRequest {
  const { model, prompt } = request.document.value;
  return { ...request, document: parseDocument(Buffer.from(JSON.stringify({ model, input: prompt }))) };
}

function withOneVector({ events, repaired }: WholeReading): WholeReading {
  const [vector] = Array.isArray(repaired?.embeddings) ? repaired.embeddings : [];
  return { events, repaired: vector ? { embedding: vector } : undefined };
}

export const singleEmbedding: Task = {
  name: 'embedding',
  prepare(request, destination, signatures) {
    const newer = asNewerRequest(request);
    // Ollama scales the vectors of its newer route, so they would not match those that this client has stored.
    if (EMBEDDING_FORMS[destination.protocol] === EMBEDDING_FORMS[request.protocol]) {
      const read = (body: JsonObject): WholeReading =>
        readEmbeddings({ ...body, embeddings: [body.embedding ?? null] }, newer, destination);
      return forwardTo(wholeRoute(endpoint, read), request, destination, []);
    }
    const prepared = embedding.prepare(newer, destination, signatures);
    const { route } = prepared;
    return {
      ...prepared,
      route: route && {
        ...route,
        readAnswer: (body, mintId) => withOneVector(route.readAnswer(body, mintId)),
      },
    };
  },
};
