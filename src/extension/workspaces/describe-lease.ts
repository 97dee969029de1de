import { SECOND } from '../../base/clock';
import type { LockBody } from '../../server/workspaces/types';

/** The result quotes the holder, so it is not yet safe to show. */
export function describeLease({ locked_by, operation, expires_at }: LockBody, now: number): string {
  const seconds = Math.max(0, Math.ceil((Date.parse(expires_at) - now) / SECOND));
  const left = seconds < 60 ? `${seconds}s` : `${Math.floor(seconds / 60)}m ${seconds % 60}s`;
  return `${locked_by} holds the lease for "${operation}", with ${left} left`;
}
