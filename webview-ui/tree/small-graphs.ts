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

/** Like a battery's. Nothing with no known limit. */
export function renderQuotaMeter({ remaining, limit }: Quota): TemplateResult | undefined {
  if (!limit) return undefined;
  return html`
    <svg class="meter" aria-hidden="true">
      <rect width="${Math.min(remaining / limit, 1) * 100}%" height="100%"></rect>
    </svg>
  `;
}
