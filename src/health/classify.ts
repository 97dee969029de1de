// Decides which row of the failure table a provider's error takes: by its body first and its status second.
import type { IncomingHttpHeaders } from 'node:http';
import type { Json } from '../base/json/value';
import { type ErrorBody, readErrorBody } from './error-body';
import { type Failure, type FailureKind, isAboutRequest } from './failure';
import { findLimitRepair, findRepair, UNSUPPORTED } from './find-repair';
import { limitResetWait, statedWait } from './waiting-time';

export interface ProviderError {
  /** Absent for an error inside a 200. */
  status?: number;
  headers: IncomingHttpHeaders;
  body: Json;
  /** The top-level fields of the request that it answers. */
  sentFields: readonly string[];
}

/** Takes secrets out of a provider's words, and tells whether they quote the request. */
export interface Censor {
  redact(text: string): string;
  quotesRequest(text: string): boolean;
}

/** The first match wins. */
const SIGNS: [FailureKind, RegExp][] = [
  ['rate_limit', /in_flight_budget_exhausted/],
  [
    'quota',
    /insufficient[_ ](quota|balance|credits?|funds)|credit[_ ]balance|(spend|usage|overage)[_ ]limit|quota_?exceeded|billing_(error|hard_limit)|credits? (are|is) depleted|(used all|out of|any|more) (available )?credits|spending limit|per[ _-]?day|daily (limit|quota)/i,
  ],
  [
    'overflow',
    /context[_ ]length[_ ]exceeded|exceed_context_size|too_many_prompt_tokens|maximum (context|prompt) length|(prompt|input) (is )?too long|exceeds? (the )?(available |model's )?context|input token count.{0,40}exceeds|reduce the length|too large for model|token count of \d+ exceeds the limit/i,
  ],
  [
    'refusal',
    /tool_use_failed|request_too_large|request too large|requires moderation|error parsing tool call/i,
  ],
  [
    'auth',
    /invalid[_ -](x-)?api[_ -]key|incorrect api key|api[_ ]key[_ ](not valid|invalid|expired)|authentication_error/i,
  ],
  [
    'not_found',
    /model_not_(found|supported)|model_decommissioned|DeploymentNotFound|invalid[_ ]model\b|unknown model|not a valid model|\bmodel( [`'"]?\S+)? (does not exist|not exist|(is |was )?not found)/i,
  ],
  ['outage', /overloaded|high demand|capacity_exceeded/i],
  ['rate_limit', /rate[_ -]?limit|RESOURCE_EXHAUSTED|ThrottlingException|too many requests|slow_down/i],
];

const KIND_BY_STATUS: Record<number, FailureKind> = {
  401: 'auth',
  402: 'quota',
  403: 'auth',
  404: 'not_found',
  405: 'not_found',
  408: 'outage',
  413: 'refusal',
  429: 'rate_limit',
  498: 'outage',
};

const STATUS_BY_LABEL: [RegExp, number][] = [
  [/invalid_(request|prompt)/, 400],
  [/permission_error/, 403],
  [/not_found_error/, 404],
];

/** What another target may well take. */
const LIMITS_OF_TARGET = [
  /max_\w*tokens.{0,80}(too large|maximum|less than|range|> \d)/i,
  /no endpoints found that support|does not appear to support|not a multimodal/i,
  /unknown variant `(image_url|file)`|messages\[\d+\]\.content must be a string/i,
  /image (dimensions )?exceeds?\b|'(tools|stop)': array too long|'tools' : maximum number of items/i,
  /response_format type is unavailable|requires --enable-auto-tool-choice|roles must alternate/i,
  /'oneOf'.{0,60}at the top level/i,
];
const STORED_ITEM = /\b(item|response|file|conversation)\b.{0,120}not found/i;
/** It quotes names of the client's choosing, and a tool may well be called "get_credit_balance". */
const POINTS_INTO_REQUEST =
  /invalid schema|\b(tools|messages|input|contents)[.[]\d|\b(function|tool|property|field) ['"`]/i;
const MAX_QUOTED_LENGTH = 200;

const SUMMARIES: Record<FailureKind, string> = {
  outage: 'The provider failed',
  timeout: 'The provider timed out',
  rate_limit: 'Rate limited',
  quota: 'Quota or credit is spent; add credit or wait for the reset',
  auth: 'The key was refused; check the provider\'s "api_key"',
  not_found: 'Model or address not found; check the model name and "base_url"',
  overflow: "The conversation is too long for this model's context window",
  repairable: 'A part of the request was refused',
  refusal: "This target can't serve this request",
  bad_request: 'The provider rejected the request',
};

function kindByStatus(status: number, { message }: ErrorBody): FailureKind {
  if (status === 404 && STORED_ITEM.test(message)) return 'bad_request';
  if (status >= 500) return 'outage';
  // A redirect is never followed, since the key would go with it.
  return KIND_BY_STATUS[status] ?? (status < 400 ? 'not_found' : 'bad_request');
}

function decideKind(status: number, body: ErrorBody): FailureKind {
  const text = `${body.labels} ${body.message}`;
  const quotesNames = (status === 400 || status === 422) && POINTS_INTO_REQUEST.test(body.message);
  const evidenceFor = (kind: FailureKind): string =>
    quotesNames && !isAboutRequest(kind) ? body.labels : text;
  const signed = SIGNS.find(([kind, sign]) => sign.test(evidenceFor(kind)))?.[0];
  // Per-minute token limits advise a shorter prompt too, and compacting would lose history for nothing.
  if (status === 429 && (signed === 'overflow' || signed === 'refusal') && /per min|rate/i.test(text))
    return 'rate_limit';
  if (signed === 'overflow' && /per minute/i.test(text)) return 'refusal';
  if (signed) return signed;
  const isOwnLimit = status < 500 && LIMITS_OF_TARGET.some((sign) => sign.test(text));
  return isOwnLimit ? 'refusal' : kindByStatus(status, body);
}

export function classify(error: ProviderError, censor: Censor, now: number): Failure {
  const body = readErrorBody(error.body, censor.redact);
  const status =
    error.status ?? body.status ?? STATUS_BY_LABEL.find(([sign]) => sign.test(body.labels))?.[1] ?? 500;
  let kind = decideKind(status, body);
  let repair = kind === 'bad_request' ? findRepair(body, error.sentFields) : undefined;
  if (kind === 'refusal') repair = findLimitRepair(body);
  if (kind === 'bad_request' && UNSUPPORTED.test(`${body.labels} ${body.message}`)) kind = 'refusal';
  if (repair) kind = 'repairable';

  const { message } = body;
  const quote = message.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, MAX_QUOTED_LENGTH);
  const mayQuote = quote !== '' && !isAboutRequest(kind) && !censor.quotesRequest(quote);
  const resetWait = kind === 'rate_limit' ? limitResetWait(error.headers, now) : undefined;
  const source = error.status === undefined ? 'in its answer' : `HTTP ${status}`;
  return {
    kind,
    reason: `${SUMMARIES[kind]} (${source}${mayQuote ? `: ${quote}` : ''})`,
    status,
    message,
    code: body.code && censor.redact(body.code),
    param: body.param && censor.redact(body.param),
    waitMs: statedWait(error.headers, body, now) ?? resetWait,
    repair,
  };
}
