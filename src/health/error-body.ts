// Every provider has its own shape of error. This reads them all into one.
import { stringifyExact, tryParseExact } from '../base/json/exact';
import { asNumber, asObject, asString, type Json, type JsonObject, objectsIn } from '../base/json/value';

export interface ErrorBody {
  /** Its start, which is enough to tell its kind. */
  message: string;
  wholeMessage: string;
  code?: string;
  param?: string;
  /** A status inside the body, which is all that an error in a stream has. */
  status?: number;
  /** The codes, types and details that name the error, as one text. */
  labels: string;
  fields: JsonObject;
  /** All of it, where it is an object. */
  outer: JsonObject;
}

const MAX_MESSAGE_LENGTH = 2000;

function readValidationErrors(detail: Json | undefined): string {
  const describe = ({ loc, msg }: JsonObject): string =>
    `${[loc ?? []].flat().join('.')}: ${asString(msg) ?? ''}`;
  return objectsIn(detail).map(describe).join('; ');
}

function readMessage(fields: JsonObject): string {
  const own = asString(fields.message) ?? asString(fields.error) ?? asString(fields.detail);
  const message = own ?? readValidationErrors(asObject(fields.message)?.detail ?? fields.detail);
  const inner = asObject(fields.details ?? fields.innererror ?? fields.cause);
  const upstreams = asString(asObject(fields.metadata)?.raw ?? (asObject(inner?.error) ?? inner)?.message);
  return upstreams ? `${message}: ${upstreams}` : message;
}

function readPlainText(text: string): string {
  return text.trimStart().startsWith('<') ? 'The answer was a web page.' : text.trim();
}

/** It redacts before it shortens, since half a key would no longer be found. */
export function readErrorBody(body: Json, redact: (text: string) => string): ErrorBody {
  const parsed = typeof body === 'string' ? (tryParseExact(body) ?? readPlainText(body)) : body;
  const outer = asObject([parsed].flat()[0]) ?? { message: asString(parsed) };
  const fields = asObject(outer.error) ?? asObject(asObject(outer.response)?.error) ?? outer;
  const statuses = [fields.status_code, fields.code, fields.status].map(asNumber);
  const labels = [fields.code, fields.type, fields.status].flatMap((label) => asString(label) ?? []);
  const details = typeof fields.details === 'object' ? stringifyExact(fields.details) : '';
  const wholeMessage = redact(readMessage(fields));
  return {
    message: wholeMessage.slice(0, MAX_MESSAGE_LENGTH),
    wholeMessage,
    code: labels[0],
    param: asString(fields.param),
    status: statuses.find((status) => status !== undefined && status >= 400 && status < 600),
    labels: [...labels, details.slice(0, MAX_MESSAGE_LENGTH)].join(' '),
    fields,
    outer,
  };
}
