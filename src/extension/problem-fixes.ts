// The webview imports this file, so that it offers the same buttons as a notification.
import type { Problem } from './proxy/proxy-status';

export const FIX_TITLES = {
  'turnout.addProvider': 'Add Provider',
  'turnout.breakLease': 'Break Lease',
  'turnout.enterGatewaySecrets': 'Enter Secrets',
  'turnout.newAgent': 'New Agent',
  'turnout.openConfig': 'Open Config',
  'turnout.openSettings': 'Open Settings',
  'turnout.restartProxy': 'Restart Proxy',
  'turnout.showLog': 'Show Log',
} as const;

export type FixCommand = keyof typeof FIX_TITLES;

/** The commands that help with a problem, the likeliest first. */
export function fixesFor({ code }: Problem): FixCommand[] {
  switch (code) {
    case 'invalid_config':
    case 'config_changed':
      return ['turnout.openConfig'];
    case 'port_in_use':
      return ['turnout.openConfig', 'turnout.restartProxy'];
    case 'crashed':
    case 'home_in_use':
      return ['turnout.restartProxy', 'turnout.showLog'];
    case 'no_provider':
      return ['turnout.addProvider'];
    case 'no_agent':
      return ['turnout.newAgent'];
    case 'workspace_busy':
      return ['turnout.breakLease'];
    case 'gateway_secrets':
      return ['turnout.enterGatewaySecrets', 'turnout.openSettings'];
    case 'gateway_url':
    case 'gateway_unreachable':
      return ['turnout.openSettings'];
    default:
      return ['turnout.showLog'];
  }
}
