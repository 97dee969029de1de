import type { IncomingHttpHeaders } from 'node:http';
import type { ProviderOptions } from '../../config/schema/provider';

const DEFAULT_VERSION = '2023-06-01';

/** Forgives a full endpoint and a `/v1`. An `/api` stays, because some providers really live under one. */
export function endpoint(basePath: string): string {
  return `${basePath.replace(/\/messages$/, '').replace(/(\/v1)+$/, '')}/v1/messages`;
}

function headerValue(sent: IncomingHttpHeaders | undefined, name: string): string | undefined {
  const value = sent?.[name];
  return Array.isArray(value) ? value.join(',') : value;
}

export function headers(
  key: string | undefined,
  options: ProviderOptions,
  forwarded?: IncomingHttpHeaders,
): Record<string, string> {
  const version = options.anthropic_version || headerValue(forwarded, 'anthropic-version');
  const betas = headerValue(forwarded, 'anthropic-beta');
  return {
    ...(key && { 'x-api-key': key }),
    'anthropic-version': version || DEFAULT_VERSION,
    ...(betas && { 'anthropic-beta': betas }),
  };
}
