import { MINUTE } from '../../base/clock';
import { UserError } from '../../base/user-error';

export interface LeaseLifetimes {
  defaultMs: number;
  batchMs: number;
}

function readMilliseconds(env: NodeJS.ProcessEnv, name: string, fallback: number): number {
  const text = env[name]?.trim();
  if (!text) return fallback;
  if (/^[1-9]\d{0,9}$/.test(text)) return Number(text);
  throw new UserError(
    'invalid_config',
    `${name} must be a whole number of milliseconds, such as ${fallback}.`,
  );
}

export function readLeaseLifetimes(env: NodeJS.ProcessEnv): LeaseLifetimes {
  return {
    defaultMs: readMilliseconds(env, 'WORKSPACE_LOCK_DEFAULT_TTL_MS', MINUTE),
    batchMs: readMilliseconds(env, 'WORKSPACE_LOCK_BATCH_TTL_MS', 20 * MINUTE),
  };
}
