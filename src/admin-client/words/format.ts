import type { Total } from '../../server/admin/totals/totals-types';

/** Rounded up, so that it never reads zero while there is time left. */
export function formatCountdown(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes}m ${seconds % 60}s`;
  return `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

export function formatLatency(ms: number): string {
  const rounded = Math.round(ms);
  return rounded < 1000 ? `${rounded} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** Made on first use: the first formatter of a process takes milliseconds, which a start should not pay. */
let compact: Intl.NumberFormat | undefined;
let clock: Intl.DateTimeFormat | undefined;

export function formatCount(count: number): string {
  compact ??= new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });
  return compact.format(count);
}

/** Fractions of a cent keep two digits, so that something never reads as nothing. */
export function formatUsd(usd: number): string {
  if (usd === 0 || usd >= 0.01) return `$${usd.toFixed(2)}`;
  return usd < 0.0001 ? '<$0.0001' : `$${Number(usd.toPrecision(2))}`;
}

export function formatTimeOfDay(time: number | string): string {
  return new Date(time).toLocaleTimeString();
}

export function formatDay(time: string): string {
  return new Date(time).toLocaleDateString(undefined, { month: 'short', day: 'numeric' });
}

/** To the minute, and with its date unless that is today's. */
export function formatMoment(time: string, now: number): string {
  const date = new Date(time);
  clock ??= new Intl.DateTimeFormat(undefined, { hour: 'numeric', minute: '2-digit' });
  if (date.toDateString() === new Date(now).toDateString()) return clock.format(date);
  return `${formatDay(time)}, ${clock.format(date)}`;
}

/** Nothing when no price is known, since that is not the same as free. */
export function formatSpent({ requests, unpriced_requests, cost_usd }: Total): string | undefined {
  if (unpriced_requests === 0) return formatUsd(cost_usd);
  return unpriced_requests < requests ? `${formatUsd(cost_usd)}+` : undefined;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
