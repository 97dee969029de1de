import { UserError } from '../base/user-error';
import type { LiveConfig } from '../config/live-config';

/** Throws unless it is safe to listen beyond loopback. */
export function checkExposure(host: string, config: LiveConfig, env: NodeJS.ProcessEnv): void {
  const exposed = `The host ${host} is reachable from other machines.`;
  if (config.current.server.auth === 'none') {
    throw new UserError('invalid_config', `${exposed} Set server.auth to "key", or listen on loopback.`);
  }
  if (!env.TURNOUT_API_KEY?.trim() || !env.TURNOUT_ADMIN_TOKEN?.trim()) {
    const fix = 'Set both TURNOUT_API_KEY and TURNOUT_ADMIN_TOKEN, or listen on loopback.';
    throw new UserError('invalid_config', `${exposed} ${fix}`);
  }
}
