import { messageOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import type { Problem } from './proxy-status';

/** Plain data, because an error loses its class and its code on the way to another thread. */
export function toProblem(error: unknown): Problem {
  if (error instanceof UserError) return { code: error.code, message: error.message };
  return { code: 'unexpected', message: messageOf(error) };
}
