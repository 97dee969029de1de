// What OpenAI's two protocols share.
import type { JsonObject } from '../base/json/value';
import type { ProviderOptions } from '../config/schema/provider';
import { type ClientError, withOriginal } from './client-error';
import type { Message, OutputFormat } from './conversation';
import { joinText, textPart } from './parts';

const ENDPOINT = /\/(chat\/completions|completions|responses|embeddings)$/;

/** Forgives a full endpoint and a doubled `/v1`. */
export function openAiEndpoint(basePath: string, route: string): string {
  return `${basePath.replace(ENDPOINT, '').replace(/(\/v1)+$/, '/v1')}/${route}`;
}

export function openAiHeaders(key: string | undefined, options: ProviderOptions): Record<string, string> {
  return {
    ...(key && { authorization: `Bearer ${key}` }),
    ...(options.organization && { 'openai-organization': options.organization }),
  };
}

function errorType(status: number): string {
  if (status === 401) return 'authentication_error';
  if (status === 403) return 'permission_error';
  if (status === 429) return 'rate_limit_error';
  return status >= 500 ? 'server_error' : 'invalid_request_error';
}

export function writeOpenAiError(error: ClientError): JsonObject {
  const { status, code, message, details } = error;
  return withOriginal(
    { error: { message, type: errorType(status), param: details.param ?? null, code } },
    error,
  );
}

/** JSON without a schema is refused unless one of these messages asks for it. Nothing when one does. */
export function missingJsonRequest(output: OutputFormat | undefined, messages: Message[]): Message[] {
  const asksForJson = (message: Message): boolean => /json/i.test(joinText(message.parts));
  const isMissing = output && !output.schema && !messages.some(asksForJson);
  return isMissing ? [{ role: 'system', parts: [textPart('Answer in JSON.')] }] : [];
}

/** Strict mode also wants an object at the top. */
export function isStrictOutput({ schema, strict }: OutputFormat): boolean {
  return strict !== false && schema?.type === 'object' && !schema.anyOf && isStrictSchema(schema);
}

/** Whether a schema meets the rules of OpenAI's strict mode, which is narrower than other providers'. */
export function isStrictSchema(schema: unknown): boolean {
  if (typeof schema !== 'object' || schema === null) return true;
  const { type, properties, required, additionalProperties, items, anyOf, oneOf, allOf, $defs } =
    schema as JsonObject;
  if (oneOf || allOf || (type === 'array' && !items)) return false;
  if (properties || [type].flat().includes('object')) {
    const isRequired = (name: string): boolean => Array.isArray(required) && required.includes(name);
    if (additionalProperties !== false || !Object.keys(properties ?? {}).every(isRequired)) return false;
  }
  if (Object.keys(schema).length === 0) return false;
  const children = [properties, anyOf, $defs].flatMap((group) => Object.values(group ?? {}));
  return [items, ...children].every(isStrictSchema);
}
