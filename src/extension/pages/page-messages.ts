// What the extension and its pages say to each other. The webview imports this file.
import type { ActivityUpdate } from '../../server/admin/activity-types';
import type { Totals } from '../../server/admin/totals/totals-types';
import { CHORE_TITLES, type ChoreSubject } from '../chores/chore-commands';
import { FIX_TITLES } from '../problem-fixes';
import type { ProxyStatus } from '../proxy/proxy-status';

/** The commands that a page may run, with their titles. It shows foreign text, so it may name no other. */
export const PAGE_COMMANDS = {
  ...FIX_TITLES,
  ...CHORE_TITLES,
  'turnout.connectAssistant': 'Connect Assistant',
  'turnout.disconnectAssistant': 'Disconnect Assistant',
} as const;

export type PageCommand = keyof typeof PAGE_COMMANDS;

/** The entries of a row's menu that the page carries out. Each has a command `turnout.row.NAME`. */
export const MENU_ACTIONS = [
  'switch',
  'test',
  'stopTest',
  'reset',
  'hold',
  'resume',
  'showRequest',
  'config',
] as const;

/** Those on the whole tree. Each has a command `turnout.tree.NAME`. */
export const TREE_ACTIONS = ['find', 'collapseAll'] as const;

export type TreeWideAction = (typeof TREE_ACTIONS)[number];
export type OwnRowAction = (typeof MENU_ACTIONS)[number] | TreeWideAction;

/** What a row stands for, as the argument of a command. */
export interface RowSubject extends ChoreSubject {
  assistant?: string;
  folder?: string;
}

/** The editor matches the `when` clauses of a row's context menu against this, and passes it to the command. */
export interface RowMenuContext extends RowSubject {
  rowId: string;
  /** Separated by spaces. */
  rowActions: string;
  preventDefaultContextMenuItems: true;
}

export interface ConnectedAssistant {
  assistant: string;
  title: string;
  /** Set when only this folder's settings point at Turnout. */
  folder?: string;
  usesPlan?: boolean;
}

export type PageAction =
  | { type: 'switch'; agent: string; workspace: string }
  | { type: 'reset' | 'hold'; keys: string[] }
  /** Its result is a `TestResult`. */
  | { type: 'test'; agent: string; target: string }
  | { type: 'openInConfig'; path: string[] }
  | { type: 'showRequest'; id: string }
  | { type: 'command'; command: PageCommand; subject?: RowSubject };

export type MessageFromPage =
  /** In a remote window, only the page knows the user's time zone. */
  { type: 'ready'; timeZone: string } | { type: 'action'; id: string; action: PageAction };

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
  | { type: 'totals'; totals: Totals }
  | { type: 'assistants'; assistants: ConnectedAssistant[] }
  | { type: 'menu'; rowId: string; action: OwnRowAction }
  | { type: TreeWideAction }
  | { type: 'showRequest'; id: string }
  | Reply;
