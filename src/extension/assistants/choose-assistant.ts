import * as vscode from 'vscode';
import { MANUAL_ASSISTANTS } from '../../assistants/paste';
import { listConnections } from '../../assistants/proposal';
import { ASSISTANTS } from '../../assistants/registry';
import { asString, isObject } from '../../base/json/value';
import type { Services } from '../services';
import { machineOf } from './endpoints';

interface Choice {
  id: string;
  usesPlan?: boolean;
}

/** A row of the tree names its assistant, and the folder if that alone is connected. */
export function subjectOf(argument: unknown): { assistant?: string; folder?: string } {
  return isObject(argument)
    ? { assistant: asString(argument.assistant), folder: asString(argument.folder) }
    : {};
}

export async function chooseAssistant(services: Services, argument: unknown): Promise<Choice | undefined> {
  const connections = listConnections(machineOf(services));
  const named = connections.find(({ assistant }) => assistant === subjectOf(argument).assistant);
  if (named) return { id: named.assistant, usesPlan: named.usesPlan };

  const mark = (id: string, usesPlan?: boolean): string | undefined =>
    connections.some((one) => one.assistant === id && one.usesPlan === usesPlan) ? 'connected' : undefined;
  const separator = (label: string): Choice & vscode.QuickPickItem => ({
    id: '',
    label,
    kind: vscode.QuickPickItemKind.Separator,
  });
  // A plan's sign-in never goes to a team's gateway.
  const withPlans = services.connection.localAdmin ? ASSISTANTS : [];
  const items = [
    ...ASSISTANTS.map(({ id, title }) => ({ id, label: title, description: mark(id) })),
    separator('your plan first'),
    ...withPlans.flatMap(({ id, title, plan }) =>
      plan
        ? { id, usesPlan: true, label: `${plan.title} first, in ${title}`, description: mark(id, true) }
        : [],
    ),
    separator('values to paste'),
    ...MANUAL_ASSISTANTS.map(({ id, title }) => ({ id, label: title })),
  ];
  const options = {
    title: 'Connect Assistant',
    placeHolder: 'The assistant that should use Turnout',
    ignoreFocusOut: true,
  };
  return vscode.window.showQuickPick(items, options);
}
