import type { Destination } from '../protocol';

const ENDPOINT = /\/models(\/[^/]+:\w+)?$|(?<=\/v1beta)\/openai$/;
/** A version that the user chose, or Vertex AI's path, which has its version further up. */
const COMPLETE_BASE = /\/(v1alpha|v1beta\d*|publishers\/[^/]+)$/;

/** Forgives a full endpoint, a version, an extra `/v1`, and the path of Google's OpenAI-compatible routes. */
function versioned(basePath: string): string {
  const base = basePath.replace(ENDPOINT, '').replace(/(\/v1)+$/, '');
  return COMPLETE_BASE.test(base) ? base : `${base}/v1beta`;
}

export function bareModel(model: string): string {
  return model.replace(/^models\//, '');
}

/** A client may choose the model, so its name is kept to one segment of the path. */
export function methodPath(basePath: string, model: string, method: string): string {
  const wellFormed = Buffer.from(bareModel(model)).toString();
  return `${versioned(basePath)}/models/${encodeURIComponent(wellFormed)}:${method}`;
}

export function endpoint(basePath: string, { model, stream }: Pick<Destination, 'model' | 'stream'>): string {
  return methodPath(basePath, model, stream ? 'streamGenerateContent?alt=sse' : 'generateContent');
}

export function headers(key: string | undefined): Record<string, string> {
  return key ? { 'x-goog-api-key': key } : {};
}
