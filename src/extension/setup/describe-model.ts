import type { ModelSummary } from '../../server/providers/types';

const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const DOLLARS = new Intl.NumberFormat('en-US', {
  minimumFractionDigits: 2,
  maximumFractionDigits: 3,
  trailingZeroDisplay: 'stripIfInteger',
});

/** Its window and price, where they are known. */
export function describeModel({ context_window, price }: ModelSummary): string {
  const window = context_window && `${COMPACT.format(context_window)} window`;
  const cost =
    price &&
    (price.input + price.output === 0
      ? 'free'
      : `$${DOLLARS.format(price.input)} in, $${DOLLARS.format(price.output)} out per million tokens`);
  return [window, cost].filter(Boolean).join(' · ');
}
