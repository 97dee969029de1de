// How each protocol asks for embeddings, and how its clients want them.
import { isAbsent, type Json, type JsonObject, stringsIn } from '../../base/json/value';
import type { ProtocolName, ProviderOptions } from '../../config/schema/provider';
import { bareModel, methodPath } from '../gemini/connection';
import { ollamaEndpoint } from '../ollama/connection';
import { openAiEndpoint } from '../openai-common';
import type { ProviderRoute } from '../protocol';
import { asBase64 } from './vectors';

export interface Embeddings {
  model: string;
  /** The provider's answer, and its vectors as they stand in it. */
  body: JsonObject;
  sent: Json[];
  vectors: number[][];
  tokens?: number;
}

export interface EmbeddingForm {
  endpoint: ProviderRoute['endpoint'];
  /** For a client of another form. */
  writeRequest(asked: JsonObject, model: string): JsonObject;
  /** The fields that the config adds to every request. */
  ownFields(options: ProviderOptions): JsonObject;
  /** Nothing when the provider's own answer will do. Absent when Turnout has no such route for clients. */
  writeAnswer?(embeddings: Embeddings, asked: JsonObject): JsonObject | undefined;
}

const openAi: EmbeddingForm = {
  endpoint: (basePath) => openAiEndpoint(basePath, 'embeddings'),
  writeRequest: ({ input, dimensions }) => ({ input, dimensions }),
  ownFields: () => ({}),
  writeAnswer({ model, body, sent, vectors, tokens = 0 }, asked) {
    const wantsBase64 = asked.encoding_format === 'base64';
    if (body.data && sent.every((vector) => (typeof vector === 'string') === wantsBase64)) return undefined;
    const written: Json[] = wantsBase64 ? vectors.map(asBase64) : vectors;
    const data = written.map((embedding, index) => ({ object: 'embedding', index, embedding }));
    return { object: 'list', model, data, usage: { prompt_tokens: tokens, total_tokens: tokens } };
  },
};

const ollama: EmbeddingForm = {
  endpoint: (basePath) => ollamaEndpoint(basePath, 'embed'),
  // Other clients count on an error for a text that is too long, where Ollama would cut it in silence.
  writeRequest: ({ input, dimensions }) => ({ input, dimensions, truncate: false }),
  ownFields: ({ keep_alive }) => (isAbsent(keep_alive) ? {} : { keep_alive }),
  writeAnswer: ({ model, body, sent, vectors, tokens }) =>
    body.embeddings && sent.every(Array.isArray)
      ? undefined
      : { model, embeddings: vectors, prompt_eval_count: tokens },
};

const gemini: EmbeddingForm = {
  endpoint: (basePath, { model }) => methodPath(basePath, model, 'batchEmbedContents'),
  writeRequest: ({ input, dimensions }, model) => ({
    requests: stringsIn(input).map((text) => ({
      model: `models/${bareModel(model)}`,
      content: { parts: [{ text }] },
      outputDimensionality: dimensions,
    })),
  }),
  ownFields: () => ({}),
};

export const EMBEDDING_FORMS: Record<ProtocolName, EmbeddingForm | undefined> = {
  'openai-chat': openAi,
  'openai-responses': openAi,
  anthropic: undefined,
  ollama,
  gemini,
};
