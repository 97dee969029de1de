// The webview imports this file, so that it offers the same buttons as a notification.
import type { Problem } from './proxy/proxy-status';

export const FIX_TITLES = {
  'turnout.openConfig': 'Open Config',
  'turnout.restartProxy': 'Restart Proxy',
  'turnout.showLog': 'Show Log',
} as const;

export type FixCommand = keyof typeof FIX_TITLES;

/** The commands that help with a problem, the likeliest first. */
export function fixesFor({ code }: Problem): FixCommand[] {
  switch (code) {
    case 'invalid_config':
      return ['turnout.openConfig'];
    case 'port_in_use':
      return ['turnout.openConfig', 'turnout.restartProxy'];
    case 'crashed':
    case 'home_in_use':
      return ['turnout.restartProxy', 'turnout.showLog'];
    default:
      return ['turnout.showLog'];
  }
}
