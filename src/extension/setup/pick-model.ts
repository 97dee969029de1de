import * as vscode from 'vscode';
import { UserError } from '../../base/user-error';
import type { ChoreContext } from '../chores/chore';
import { plainText } from '../plain-text';
import { askText, pick, waitWithProgress } from '../wizard/questions';
import { choiceNamed, choicesFrom, filterChoices, type ModelChoice } from './model-choices';

export interface ModelQuestion {
  title: string;
  placeholder: string;
  choices: ModelChoice[];
  /** An item above the models, for picking none. */
  noneItem?: vscode.QuickPickItem;
}

interface ModelItem extends vscode.QuickPickItem {
  choice?: ModelChoice;
  asksForId?: boolean;
}

const BY_ID: ModelItem = { label: 'Another model…', description: 'by its id', asksForId: true };

export async function listChoices({ services, setup, wizard }: ChoreContext): Promise<ModelChoice[]> {
  if (setup.providers.length === 0)
    throw new UserError('no_provider', 'An agent needs a provider. Add one first.');
  return waitWithProgress(wizard, 'Listing models…', async () => {
    const providers = await (await services.connection.admin()).providerModels();
    for (const { name, reason } of providers) {
      if (reason) services.output.warn(`${name} did not list its models: ${reason}`);
    }
    return choicesFrom(providers);
  });
}

function toItem(choice: ModelChoice): ModelItem {
  return { choice, label: plainText(choice.target), description: choice.description };
}

function underProviders(choices: ModelChoice[]): ModelItem[] {
  return choices.flatMap((choice, index) => {
    const heading = { label: plainText(choice.provider), kind: vscode.QuickPickItemKind.Separator };
    return choice.provider === choices[index - 1]?.provider ? [toItem(choice)] : [heading, toItem(choice)];
  });
}

function itemsFor({ choices, noneItem }: ModelQuestion, providers: string[], typed: string): ModelItem[] {
  const matches = filterChoices(choices, typed);
  const named = matches.length === 0 ? choiceNamed(typed, providers) : undefined;
  const offersNone = noneItem?.label.toLowerCase().startsWith(typed.trim().toLowerCase());
  return [
    ...(noneItem && offersNone ? [noneItem] : []),
    ...underProviders(matches),
    { label: '', kind: vscode.QuickPickItemKind.Separator },
    named ? toItem(named) : BY_ID,
  ];
}

async function askForId(
  { setup: { providers }, wizard }: ChoreContext,
  title: string,
): Promise<ModelChoice | undefined> {
  const text = await askText(wizard, {
    title,
    prompt: 'The model, as provider/model.',
    placeholder: `${providers[0]}/…`,
    validate: (typed) =>
      choiceNamed(typed, providers) ? undefined : `Write provider/model. Providers: ${providers.join(', ')}.`,
  });
  return choiceNamed(text, providers);
}

/** Nothing when the user picks the `noneItem`. */
export async function pickModelOrNone(
  context: ChoreContext,
  question: ModelQuestion,
): Promise<ModelChoice | undefined> {
  const { title, placeholder } = question;
  const items = (typed: string): ModelItem[] => itemsFor(question, context.setup.providers, typed);
  const { choice, asksForId } = await pick<ModelItem>(context.wizard, { title, placeholder, items });
  return asksForId ? askForId(context, title) : choice;
}

export async function pickModel(
  context: ChoreContext,
  question: Omit<ModelQuestion, 'noneItem'>,
): Promise<ModelChoice> {
  return (await pickModelOrNone(context, question)) as ModelChoice;
}
