import type { IncomingHttpHeaders } from 'node:http';
import { isObject, type JsonObject } from '../../../base/json/value';

/** A whole answer of the plan's service that is not the model's. It goes to Codex alone: it may quote the sign-in. */
export interface Refusal {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

export function parseObject(text: string | undefined): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text ?? '');
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
