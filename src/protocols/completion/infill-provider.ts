// llama.cpp's `/infill`. Its `/v1/completions` ignores a suffix.
import { asNumber, asString, isObject, type Json, type JsonObject } from '../../base/json/value';
import type { ProviderEvent } from '../events';
import type { ProviderRoute } from '../protocol';

export function writeInfill({ prompt, suffix, stream, ...settings }: JsonObject): JsonObject {
  return { input_prefix: prompt, input_suffix: suffix, ...settings, stream };
}

function readChunk(chunk: Json): ProviderEvent[] {
  if (!isObject(chunk) || chunk.error) return [{ type: 'error', body: chunk }];
  const text = asString(chunk.content);
  const events: ProviderEvent[] = text ? [{ type: 'text', text }] : [];
  if (chunk.stop !== true) return events;
  const usage = {
    inputTokens: asNumber(chunk.tokens_evaluated) ?? 0,
    outputTokens: asNumber(chunk.tokens_predicted) ?? 0,
  };
  return [...events, { type: 'finish', reason: chunk.stop_type === 'limit' ? 'length' : 'stop', usage }];
}

export const infillRoute: ProviderRoute = {
  framing: 'sse',
  endpoint: (basePath) => `${basePath.replace(/(\/v1)*$/, '')}/infill`,
  createStreamReader: () => ({
    read(frame, events) {
      if (frame.data) events.push(...readChunk(JSON.parse(frame.data)));
      return frame.text;
    },
    end: () => '',
  }),
  readAnswer: (body) => ({ events: readChunk(body) }),
};
