// What the extension and the tree's page say to each other. The webview imports this file.
import type { FixCommand } from '../problem-fixes';
import type { ProxyStatus } from '../proxy/proxy-status';

export interface MessageToPage {
  type: 'status';
  status: ProxyStatus;
  /** The time where the proxy runs. In a remote window the page's own clock may differ. */
  now: number;
}

export type MessageFromPage =
  { type: 'ready' } | { type: 'switchAgent'; name: string } | { type: 'fix'; command: FixCommand };
