// Decides which row of the failure table a provider's error takes: by its body first and its status second.
import type { IncomingHttpHeaders } from 'node:http';
import { stringifyExact, tryParseExact } from '../base/json/exact';
import { asObject, type Json } from '../base/json/value';
import { signInAdviceIn, signInFaultIn } from '../providers/sign-in/sign-in-fault';
import { type ErrorBody, readErrorBody } from './error-body';
import { type Failure, type FailureKind, isAboutRequest, SUMMARIES } from './failure';
import { limitResetWait, statedWait } from './waiting-time';
import { CONTENT_POLICY, SIGNS, UNSUPPORTED } from './wordings';

export interface ProviderError {
  /** Absent for an error inside a 200. */
  status?: number;
  headers: IncomingHttpHeaders;
  body: Json;
}

/** Takes secrets out of a provider's words, and tells whether they quote the request. */
export interface Censor {
  redact(text: string): string;
  quotesRequest(text: string): boolean;
  /** Blanks what could be a short quote. Without it, the words of an error about the request are not shown. */
  withoutQuotes?(text: string): string;
}

const KIND_BY_STATUS: Record<number, FailureKind> = {
  401: 'auth',
  402: 'quota',
  403: 'auth',
  404: 'not_found',
  405: 'not_found',
  408: 'outage',
  410: 'not_found',
  413: 'refusal',
  429: 'rate_limit',
  498: 'outage',
};

const STATUS_BY_LABEL: [RegExp, number][] = [
  [/invalid_|unsupported_|image|_policy|content_filter/, 400],
  [/permission_error/, 403],
  [/not_found_error/, 404],
];

const LACKS_FEATURE = /no endpoints found that support/i;
const STORED_ITEM = /\b(item|response|file|conversation)\b.{0,120}not found/i;
/** It quotes names of the client's choosing, and a tool may well be called "get_credit_balance". */
const POINTS_INTO_REQUEST =
  /invalid schema|\b(tools|messages|input|contents)[.[]\d|\b(function|tool|property|field) ['"`]/i;
const NAMES_PARAMETER = /parameter|argument|extra inputs/i;
const POLICY_FIELD = /\b(?!content_)\w+_policy\b/gi;
const MAX_QUOTED_LENGTH = 200;

function kindByStatus(status: number, { message }: ErrorBody): FailureKind {
  if (status === 404 && STORED_ITEM.test(message)) return 'bad_request';
  if (status === 404 && LACKS_FEATURE.test(message)) return 'refusal';
  if (status >= 500) return 'outage';
  // A redirect is never followed, since the key would go with it.
  return KIND_BY_STATUS[status] ?? (status < 400 ? 'not_found' : 'bad_request');
}

/** Nothing when the words are unknown. Those that quote the request say nothing about the provider. */
function kindByWords(status: number, body: ErrorBody, quotesRequest: boolean): FailureKind | undefined {
  const text = `${body.labels} ${body.message}`;
  const quotesNames =
    (status === 400 || status === 422) && (quotesRequest || POINTS_INTO_REQUEST.test(body.message));
  const evidenceFor = (kind: FailureKind): string =>
    quotesNames && !isAboutRequest(kind) ? body.labels : text;
  const signed = SIGNS.find(([kind, sign]) => sign.test(evidenceFor(kind)))?.[0];
  // Per-minute token limits advise a shorter prompt too, and compacting would lose history for nothing.
  if (status === 429 && (signed === 'overflow' || signed === 'refusal') && /per min|rate/i.test(text))
    return 'rate_limit';
  return signed === 'overflow' && /per minute/i.test(text) ? 'refusal' : signed;
}

function breaksContentPolicy(
  status: number,
  { labels, message }: ErrorBody,
  quotesRequest: boolean,
): boolean {
  const mayBeOne = status !== 401 && status !== 404 && status !== 429 && status <= 500;
  const trustsWords =
    !quotesRequest && !POINTS_INTO_REQUEST.test(message) && !NAMES_PARAMETER.test(message) && status < 500;
  const words = UNSUPPORTED.test(message) ? message.replace(POLICY_FIELD, '') : message;
  return mayBeOne && CONTENT_POLICY.test(trustsWords ? `${labels} ${words}` : labels);
}

function shownWords(quote: string, kind: FailureKind, isAboutIt: boolean, censor: Censor): string {
  if (quote === '' || censor.quotesRequest(quote)) return '';
  const shown = isAboutIt || isAboutRequest(kind) ? censor.withoutQuotes?.(quote) : quote;
  return shown ? `: ${shown}` : '';
}

export function classify(error: ProviderError, censor: Censor, now: number): Failure {
  const fault = signInFaultIn(error.headers);
  if (fault) return { kind: 'auth', reason: fault, status: error.status };

  const body = readErrorBody(error.body, censor.redact);
  const { labels, message } = body;
  const status =
    error.status ?? body.status ?? STATUS_BY_LABEL.find(([sign]) => sign.test(labels))?.[1] ?? 500;
  const quotesRequest = status < 500 && censor.quotesRequest(message);
  const worded = kindByWords(status, body, quotesRequest);
  const isFinal = (!worded || worded === 'refusal') && breaksContentPolicy(status, body, quotesRequest);
  let kind = isFinal ? 'bad_request' : (worded ?? kindByStatus(status, body));
  if (kind === 'bad_request' && !isFinal && UNSUPPORTED.test(`${labels} ${message}`)) kind = 'refusal';

  const quote = message.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, MAX_QUOTED_LENGTH);
  const mayBeAboutRequest = !worded && (status === 403 || status === 500);
  const source = error.status === undefined ? 'in its answer' : `HTTP ${status}`;
  const evidence = source + shownWords(quote, kind, mayBeAboutRequest, censor);
  const resetWait = kind === 'rate_limit' ? limitResetWait(error.headers, now) : undefined;
  const original = asObject(tryParseExact(censor.redact(stringifyExact(body.outer))));
  const summary = (kind === 'auth' && signInAdviceIn(error.headers)) || SUMMARIES[kind];
  return {
    kind,
    reason: `${isFinal ? 'The provider refused the content' : summary} (${evidence})`,
    evidence,
    status: isFinal && status >= 500 ? 400 : status,
    message: body.wholeMessage,
    code: body.code && censor.redact(body.code),
    param: body.param && censor.redact(body.param),
    original: original && { body: original },
    waitMs: statedWait(error.headers, body, now) ?? resetWait,
    isByStatus: !worded,
    isFinal,
  };
}
