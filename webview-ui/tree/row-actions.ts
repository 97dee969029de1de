// Which actions a row offers. No DOM here.
import type { ChoreCommand } from '../../src/extension/chores/chore-commands';
import { type OwnRowAction, PAGE_COMMANDS, type PageCommand } from '../../src/extension/pages/page-messages';
import type { Need, TargetState } from '../../src/server/admin/state-types';
import { isListedModel, type TreeNode } from './tree-node';

/** The page does its own actions. The others are the editor's commands. */
export type RowAction = OwnRowAction | PageCommand | 'more';

/** What the page's host lets it do. A browser has no commands, and a demo or a gateway has no file to change. */
export interface Powers {
  isEditor: boolean;
  canEdit: boolean;
}

const OWN_TITLES: Record<OwnRowAction | 'more', string> = {
  switch: 'Switch to This Agent',
  test: 'Test',
  stopTest: 'Stop Testing',
  reset: 'Reset',
  hold: 'Pause',
  resume: 'Resume',
  showRequest: 'Show Request',
  config: 'Open in Config',
  find: 'Find',
  collapseAll: 'Collapse All',
  more: 'More Actions',
};

/** The actions that can be a row's buttons. The others are only in its menu. */
export const ACTION_ICONS: Partial<Record<RowAction, string>> = {
  switch: 'arrow-swap',
  test: 'beaker',
  stopTest: 'debug-stop',
  reset: 'refresh',
  hold: 'debug-pause',
  resume: 'debug-continue',
  showRequest: 'output',
  find: 'search',
  collapseAll: 'collapse-all',
  more: 'ellipsis',
  'turnout.addModel': 'add',
  'turnout.addProvider': 'add',
  'turnout.newAgent': 'add',
  'turnout.connectAssistant': 'plug',
  'turnout.disconnectAssistant': 'debug-disconnect',
  'turnout.replaceModel': 'replace',
  'turnout.setKey': 'key',
  'turnout.setUrl': 'link',
  'turnout.setBudget': 'credit-card',
};

/** A login or credit is got elsewhere, and a test then shows that it has arrived. */
export const FIXES: Record<Need, RowAction> = {
  key: 'turnout.setKey',
  login: 'test',
  credit: 'test',
  budget: 'turnout.setBudget',
  model: 'turnout.replaceModel',
  address: 'turnout.setUrl',
  provider: 'turnout.addProvider',
};

const SECTION_ACTIONS: Record<string, PageCommand> = {
  agents: 'turnout.newAgent',
  providers: 'turnout.addProvider',
  assistants: 'turnout.connectAssistant',
};
const AGENT_CHORES: ChoreCommand[] = [
  'turnout.setStrategy',
  'turnout.renameAgent',
  'turnout.duplicateAgent',
  'turnout.deleteAgent',
];
const MODEL_CHORES: ChoreCommand[] = [
  'turnout.replaceModel',
  'turnout.moveModelUp',
  'turnout.moveModelDown',
  'turnout.removeModel',
];
const PROVIDER_CHORES: ChoreCommand[] = [
  'turnout.setKey',
  'turnout.setUrl',
  'turnout.setBudget',
  'turnout.removeProvider',
];

/** More would push a name out of a narrow side bar. */
const BUTTONS_BESIDE_MENU = 2;

export function isCommand(action: RowAction): action is PageCommand {
  return Object.hasOwn(PAGE_COMMANDS, action);
}

export function titleOf(action: RowAction): string {
  return isCommand(action) ? PAGE_COMMANDS[action] : OWN_TITLES[action];
}

/** It lacks a key or a provider, so nothing can be sent to it. */
export function isNotSetUp({ available, state, condition }: TargetState): boolean {
  return !available && state === 'closed' && condition !== 'failing';
}

export function trippedBreakers({ breakers }: TreeNode): TargetState[] {
  return breakers.filter(
    (breaker) => breaker.state !== 'closed' || !(breaker.available || isNotSetUp(breaker)),
  );
}

export function usableBreakers({ breakers }: TreeNode): TargetState[] {
  return breakers.filter((breaker) => !isNotSetUp(breaker));
}

function breakerAction(node: TreeNode): RowAction | undefined {
  const tripped = trippedBreakers(node);
  if (tripped.length > 0)
    return tripped.every(({ condition }) => condition === 'paused') ? 'resume' : 'reset';
  // Pausing a whole agent would leave it nothing to fall back on.
  return usableBreakers(node).length > 0 && node.kind !== 'agent' ? 'hold' : undefined;
}

function choresOf(node: TreeNode): RowAction[] {
  if (node.kind === 'agent') return AGENT_CHORES;
  if (node.kind === 'provider') return PROVIDER_CHORES;
  return isListedModel(node) ? MODEL_CHORES : [];
}

function fixOf(node: TreeNode): RowAction | undefined {
  return node.need && (node.need !== 'model' || isListedModel(node)) ? FIXES[node.need] : undefined;
}

function assistantActions({ subject, requestId }: TreeNode): RowAction[] {
  if (subject.assistant === undefined) return [];
  const mending: RowAction[] = requestId ? ['showRequest', 'turnout.connectAssistant'] : [];
  return [...mending, 'turnout.disconnectAssistant'];
}

/** The likeliest first. */
export function actionsFor(node: TreeNode, isTesting: boolean, { isEditor, canEdit }: Powers): RowAction[] {
  const { id, kind, isActive, requestId, configPath } = node;
  if (kind === 'invitation') return [];
  if (kind === 'assistant') return assistantActions(node);
  if (kind === 'section') {
    // In the editor these two are in the view's title.
    const inBrowser: RowAction[] = id === 'agents' ? ['find', 'collapseAll'] : [];
    return isEditor ? [SECTION_ACTIONS[id] ?? []].flat() : inBrowser;
  }
  const onBreakers = breakerAction(node);
  const actions = [
    isTesting && 'stopTest',
    kind === 'agent' && !isActive && 'switch',
    onBreakers === 'resume' && onBreakers,
    canEdit && fixOf(node),
    requestId !== undefined && 'showRequest',
    canEdit && kind === 'agent' && 'turnout.addModel',
    !isTesting && usableBreakers(node).length > 0 && 'test',
    onBreakers,
    ...(canEdit ? choresOf(node) : []),
    isEditor && configPath !== undefined && 'config',
  ] satisfies (RowAction | false | undefined)[];
  return [...new Set(actions.filter((action) => typeof action === 'string'))];
}

/** A browser has no menu, so there every action is a button. */
export function buttonsAmong(actions: RowAction[], { isEditor }: Powers): RowAction[] {
  if (!isEditor) return actions;
  const buttons = actions.filter((action) => ACTION_ICONS[action]).slice(0, BUTTONS_BESIDE_MENU);
  return buttons.length < actions.length ? [...buttons, 'more'] : buttons;
}
