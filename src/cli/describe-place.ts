import type { Claim, RunsIn } from '../server/owner/claims';

const PLACES: Record<RunsIn, string> = {
  window: 'in an editor window',
  background: 'in the background',
  terminal: 'under `turnout serve`',
};

/** Such as "in the background (process 4321)". */
export function describePlace(claim: Claim | undefined): string {
  const place = claim?.runsIn ? PLACES[claim.runsIn] : 'in another program';
  return claim ? `${place} (process ${claim.pid})` : place;
}
