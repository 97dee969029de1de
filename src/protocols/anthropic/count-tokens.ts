import { parseDocument } from '../../base/json/document';
import { spliceJson } from '../../base/json/splice';
import type { JsonObject } from '../../base/json/value';
import { InexpressibleError } from '../client-error';
import { prepareRequest, wholeBody } from '../prepare-request';
import type { WholeReading } from '../protocol';
import { type Task, wholeRoute } from '../task';
import { endpoint } from './connection';

/** A target's `params` add these to a request, and the counting route refuses them. */
const GENERATION_FIELDS = ['max_tokens', 'temperature', 'top_p', 'top_k', 'stop_sequences', 'stream'];

function readCount(body: JsonObject): WholeReading {
  const isCount = typeof body.input_tokens === 'number';
  return { events: [isCount ? { type: 'finish', reason: 'stop' } : { type: 'error', body }] };
}

const route = wholeRoute((basePath) => `${endpoint(basePath)}/count_tokens`, readCount);

/** Counts the request as the target would be sent it. */
export const countTokens: Task = {
  name: 'count_tokens',
  prepare(request, destination, signatures) {
    if (destination.protocol !== 'anthropic') throw new InexpressibleError('a request to count tokens');
    const prepared = prepareRequest(request, destination, signatures);
    const extra = prepared.fields.filter((field) => GENERATION_FIELDS.includes(field));
    const removals = extra.map((field) => ({ path: [field], value: undefined }));
    const body =
      extra.length === 0 ? prepared.body : spliceJson(parseDocument(wholeBody(prepared)), removals);
    return { ...prepared, route, body };
  },
};
