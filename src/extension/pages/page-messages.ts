// What the extension and its pages say to each other. The webview imports this file.
import type { ActivityUpdate } from '../../server/admin/activity-types';
import type { FixCommand } from '../problem-fixes';
import type { ProxyStatus } from '../proxy/proxy-status';

export const WELCOME_TITLES = {
  'turnout.addProvider': 'Add Provider',
  'turnout.newAgent': 'New Agent',
  'turnout.connectAssistant': 'Connect Assistant',
} as const;

export const ROW_ACTION_NAMES = ['switch', 'test', 'stopTest', 'reset', 'hold', 'config'] as const;

export type RowAction = (typeof ROW_ACTION_NAMES)[number];

/** The editor matches the `when` clauses of a row's context menu against this, and passes it to the command. */
export interface RowMenuContext {
  rowId: string;
  /** Separated by spaces. */
  rowActions: string;
  preventDefaultContextMenuItems: true;
}

export type PageAction =
  | { type: 'switch'; agent: string; workspace: string }
  | { type: 'reset' | 'hold'; keys: string[] }
  /** Its result is a `TestResult`. */
  | { type: 'test'; agent: string; target: string }
  | { type: 'openInConfig'; path: string[] }
  | { type: 'command'; command: FixCommand | keyof typeof WELCOME_TITLES };

export type MessageFromPage = { type: 'ready' } | { type: 'action'; id: string; action: PageAction };

export interface Reply {
  type: 'reply';
  id: string;
  result?: unknown;
  error?: string;
}

export type MessageToPage =
  /** `now` is the extension's time. In a remote window the page's own clock may differ. */
  | { type: 'status'; status: ProxyStatus; now: number }
  | { type: 'activity'; update: ActivityUpdate }
  | { type: 'menu'; rowId: string; action: RowAction }
  | Reply;
