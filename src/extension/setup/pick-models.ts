import * as vscode from 'vscode';
import { plainText } from '../plain-text';

export interface ModelChoice {
  /** `provider/model` */
  target: string;
  description: string;
}

interface Item extends vscode.QuickPickItem {
  action: 'add' | 'type' | 'undo' | 'finish';
  target?: string;
}

/** One model at a time, because the order of the picks is the order in which they are tried. */
export async function pickModels(choices: ModelChoice[], providers: string[]): Promise<string[] | undefined> {
  const chain: string[] = [];
  while (true) {
    const item = await vscode.window.showQuickPick(itemsFor(choices, chain), {
      title: 'New Agent',
      placeHolder: chain.length === 0 ? 'The model to try first' : 'A fallback for when those fail, or Done',
      ignoreFocusOut: true,
    });
    if (!item) return undefined;
    if (item.action === 'finish') return chain;
    if (item.action === 'undo') chain.pop();
    const target = item.action === 'type' ? await typeTarget(providers) : item.target;
    if (target && !chain.includes(target)) chain.push(target);
  }
}

function itemsFor(choices: ModelChoice[], chain: string[]): Item[] {
  const models = choices
    .filter(({ target }) => !chain.includes(target))
    .map(
      ({ target, description }): Item => ({ action: 'add', target, label: plainText(target), description }),
    );
  const typed: Item = { action: 'type', label: 'Another model…', description: 'by its id', alwaysShow: true };
  if (chain.length === 0) return [...models, typed];
  return [
    { action: 'finish', label: 'Done', detail: plainText(chain.join(' → ')) },
    ...models,
    typed,
    { action: 'undo', label: 'Remove the last pick' },
  ];
}

async function typeTarget(providers: string[]): Promise<string | undefined> {
  const isTarget = (text: string): boolean =>
    providers.some((name) => text.startsWith(`${name}/`) && text.length > name.length + 1);
  const prefix = `${providers[0]}/`;
  const target = await vscode.window.showInputBox({
    title: 'New Agent',
    prompt: 'The model, as provider/model.',
    value: prefix,
    valueSelection: [prefix.length, prefix.length],
    ignoreFocusOut: true,
    validateInput: (text) =>
      isTarget(text.trim())
        ? undefined
        : plainText(`Write provider/model. Providers: ${providers.join(', ')}.`),
  });
  return target?.trim();
}
