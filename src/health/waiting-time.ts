// The many ways in which providers say when to come back.
import type { IncomingHttpHeaders } from 'node:http';
import { HOUR, MINUTE, SECOND } from '../base/clock';
import { asNumber } from '../base/json/value';
import type { ErrorBody } from './error-body';

const UNIT_MS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: HOUR };
const DURATION = /^(?:\d+(?:\.\d+)?(?:ms|s|m|h))+$/;
const LIMIT_RESET = /^(x-ratelimit-reset(-\w+)?|anthropic-ratelimit-[\w-]+-reset)$/;
// No wait is this long, so a larger number is a moment.
const EPOCH_SECONDS = 1e9;
const EPOCH_MILLISECONDS = 1e12;

/** Reads seconds, an epoch time, a duration such as `6m0s`, or a date. */
function parseWait(written: string | string[] | number | undefined, now: number): number | undefined {
  const text = String([written].flat()[0] ?? '').trim();
  if (DURATION.test(text)) {
    const pieces = [...text.matchAll(/([\d.]+)(ms|s|m|h)/g)];
    return pieces.reduce((sum, [, amount, unit = 's']) => sum + Number(amount) * (UNIT_MS[unit] ?? 0), 0);
  }
  if (/^\d+(\.\d+)?$/.test(text)) {
    const number = Number(text);
    if (number < EPOCH_SECONDS) return number * SECOND;
    return Math.max(0, (number < EPOCH_MILLISECONDS ? number * SECOND : number) - now);
  }
  const moment = /\d{4}/.test(text) ? Date.parse(text) : Number.NaN;
  return Number.isNaN(moment) ? undefined : Math.max(0, moment - now);
}

function longest(waits: (number | undefined)[]): number | undefined {
  const known = waits.filter((wait) => wait !== undefined);
  return known.length === 0 ? undefined : Math.max(...known);
}

/** Google's daily quotas start again at midnight in California. */
function untilPacificMidnight(now: number): number {
  const time = new Date(now).toLocaleTimeString('en-GB', { timeZone: 'America/Los_Angeles' });
  const [hours = 0, minutes = 0, seconds = 0] = time.split(':').map(Number);
  return (24 - hours) * HOUR - minutes * MINUTE - seconds * SECOND;
}

function waitInBody({ fields, labels, message }: ErrorBody, now: number): number | undefined {
  // Google advises a wait of seconds even where there is no allowance at all, or none until tomorrow.
  if (/metric: \S+ limit: 0\b/.test(message)) return undefined;
  if (/"quotaId":"[^"]*(PerDay|Daily)/.test(labels)) return untilPacificMidnight(now);
  const seconds = /(?:retry|try again) (?:after|in) (\d+) seconds?/i.exec(message)?.[1];
  const duration = /(?:retry|try again) in ((?:[\d.]+(?:ms|s|m|h))+)/i.exec(message)?.[1];
  const [, day, time] = /regain access on (\d{4}-\d\d-\d\d) at (\d\d:\d\d) UTC/.exec(message) ?? [];
  const delay = /"retryDelay":"([^"]+)"/.exec(labels)?.[1];
  const stated = asNumber(fields.resets_in_seconds) ?? asNumber(fields.resets_at);
  return parseWait(stated ?? delay ?? seconds ?? duration ?? (day && `${day}T${time}Z`), now);
}

export function statedWait(headers: IncomingHttpHeaders, body: ErrorBody, now: number): number | undefined {
  const milliseconds = headers['retry-after-ms'] && `${headers['retry-after-ms']}ms`;
  // Azure has sent 0 milliseconds beside 1 second.
  return parseWait(milliseconds, now) || (parseWait(headers['retry-after'], now) ?? waitInBody(body, now));
}

/** Reset headers come on every answer, so only those of a limit that has run out tell a wait. */
export function limitResetWait(headers: IncomingHttpHeaders, now: number): number | undefined {
  const resets = Object.keys(headers).filter((name) => LIMIT_RESET.test(name));
  const spent = resets.filter((name) => Number(headers[name.replace('reset', 'remaining')] ?? 0) === 0);
  return longest(spent.map((name) => parseWait(headers[name], now)));
}
