import { html, type TemplateResult } from 'lit';
import type { Quota } from '../../src/server/admin/state-types';

const HEIGHT = 10;

/** Drawn from zero, so that a steady target looks steady. */
export function renderSparkline(values: number[] = []): TemplateResult | undefined {
  if (values.length < 2) return undefined;
  const highest = Math.max(...values, 1);
  const points = values.map((value, index) => `${index},${(HEIGHT * (1 - value / highest)).toFixed(1)}`);
  return html`
    <svg class="sparkline" viewBox="0 0 ${values.length - 1} ${HEIGHT}" preserveAspectRatio="none" aria-hidden="true">
      <polyline points=${points.join(' ')}></polyline>
    </svg>
  `;
}

/** Like a battery's. With no known limit it is only a dashed outline, which does not pass for empty. */
export function renderQuotaMeter(quota: Quota | undefined): TemplateResult {
  const share = quota?.limit ? Math.min(quota.remaining / quota.limit, 1) : undefined;
  return html`
    <svg class=${share === undefined ? 'meter unscaled' : 'meter'} aria-hidden="true">
      <rect width="${(share ?? 0) * 100}%" height="100%"></rect>
    </svg>
  `;
}
