import OpenAI from 'openai';
import { DEFAULT_KEY } from './answer-parts.ts';
import type { AskOptions } from './types.ts';

export function createOpenAiClient({ url, key, headers }: AskOptions): OpenAI {
  return new OpenAI({
    baseURL: `${url}/v1`,
    apiKey: key ?? DEFAULT_KEY,
    organization: null,
    project: null,
    defaultHeaders: headers,
    maxRetries: 0,
  });
}
