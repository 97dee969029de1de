import { parseDocument } from '../../base/json/document';
import { encodeJson } from '../../base/json/long-text';
import { spliceJson } from '../../base/json/splice';
import type { JsonObject } from '../../base/json/value';
import { InexpressibleError } from '../client-error';
import { prepareRequest, wholeBody } from '../prepare-request';
import type { WholeReading } from '../protocol';
import { type Task, wholeRoute } from '../task';
import { bareModel, methodPath } from './connection';
import { objectField } from './fields';

/** The request to count stands by itself, or inside this field when it has tools or system text. */
export function countedRequest(body: JsonObject): JsonObject {
  return objectField(body, 'generateContentRequest') ?? body;
}

function readCount(body: JsonObject): WholeReading {
  const isCount = typeof body.totalTokens === 'number';
  return { events: [isCount ? { type: 'finish', reason: 'stop' } : { type: 'error', body }] };
}

const route = wholeRoute((basePath, { model }) => methodPath(basePath, model, 'countTokens'), readCount);

/** Counts the request as the target would be sent it. */
export const countTokens: Task = {
  name: 'count_tokens',
  prepare(request, destination, signatures) {
    if (destination.protocol !== 'gemini') throw new InexpressibleError('a request to count tokens');
    const document = parseDocument(encodeJson(countedRequest(request.document.value)));
    const prepared = prepareRequest({ ...request, document }, destination, signatures);
    const sent = parseDocument(wholeBody(prepared));
    if (Object.keys(sent.value).length === 1) return { ...prepared, route };
    const named = spliceJson(sent, [{ path: ['model'], value: `models/${bareModel(destination.model)}` }]);
    return { ...prepared, route, body: [Buffer.from('{"generateContentRequest":'), named, Buffer.from('}')] };
  },
};
