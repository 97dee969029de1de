// Runs a command that changes the config: its questions, then the change, then a word on what was done.
import * as vscode from 'vscode';
import { asNumber, asObject, asString, type Json } from '../../base/json/value';
import { askFirst, offerNextStep, showDone } from '../confirmation';
import { shortText } from '../plain-text';
import type { Services } from '../services';
import { addProvider } from '../setup/add-provider';
import { newAgent } from '../setup/new-agent';
import { setKey } from '../setup/set-key';
import { Wizard } from '../wizard/wizard';
import { deleteAgent, duplicateAgent, renameAgent } from './agent-chores';
import { isEmpty } from './changes/change';
import { ChangeHistory } from './changes/change-history';
import { readSetup } from './changes/setup';
import type { ChoreQuestions } from './chore';
import type { ChangingCommand, ChoreSubject } from './chore-commands';
import { addModel, moveModel, moveModelDown, moveModelUp, removeModel, replaceModel } from './model-chores';
import { removeProvider, setBudget, setUrl } from './provider-chores';
import { setStrategy } from './set-strategy';

const QUESTIONS: Record<Exclude<ChangingCommand, 'turnout.undoChange'>, ChoreQuestions> = {
  'turnout.addProvider': addProvider,
  'turnout.newAgent': newAgent,
  'turnout.addModel': addModel,
  'turnout.removeModel': removeModel,
  'turnout.replaceModel': replaceModel,
  'turnout.moveModel': moveModel,
  'turnout.moveModelUp': moveModelUp,
  'turnout.moveModelDown': moveModelDown,
  'turnout.renameAgent': renameAgent,
  'turnout.duplicateAgent': duplicateAgent,
  'turnout.deleteAgent': deleteAgent,
  'turnout.setStrategy': setStrategy,
  'turnout.setKey': setKey,
  'turnout.setUrl': setUrl,
  'turnout.setBudget': setBudget,
  'turnout.removeProvider': removeProvider,
};

const MAX_SUMMARY = 300;

const history = new ChangeHistory();

/** A key binding may pass anything. A bare name is Set Key's provider. */
function subjectOf(argument: unknown): ChoreSubject {
  if (typeof argument === 'string') return { provider: argument };
  const { agent, target, provider, position } = asObject(argument as Json) ?? {};
  return {
    agent: asString(agent),
    target: asString(target),
    provider: asString(provider),
    position: Number.isInteger(position) ? asNumber(position) : undefined,
  };
}

/** False if the user would rather not save the edits that they have open. */
async function saveOpenEdits({ connection }: Services): Promise<boolean> {
  const { status, localAdmin } = connection;
  if (status.kind !== 'running' || !localAdmin) return true;
  const { fsPath } = vscode.Uri.file(status.state.config.path);
  const document = vscode.workspace.textDocuments.find(
    ({ uri, isDirty }) => isDirty && uri.fsPath === fsPath,
  );
  if (!document) return true;
  const detail = 'Turnout is about to change this file, and you have edits in it.';
  return (await askFirst('Save the config first?', detail, 'Save')) && document.save();
}

/** An Undo button passes the id of its own change, which need not be the last one by then. */
async function undo(services: Services, id: unknown): Promise<void> {
  if (!(await saveOpenEdits(services))) return;
  showDone((await history.undo(services, asNumber(id as Json))) ?? 'There is no change to undo');
}

export async function runChore(
  services: Services,
  command: ChangingCommand,
  argument: unknown,
): Promise<void> {
  if (command === 'turnout.undoChange') return undo(services, argument);

  const setup = await readSetup(services);
  const subject = subjectOf(argument);
  const chore = await Wizard.run((wizard) => QUESTIONS[command]({ services, setup, subject, wizard }));
  if (!chore || (chore.change.file && !(await saveOpenEdits(services)))) return;

  const applied = await history.make(services, chore.change);
  if (isEmpty(applied)) return showDone('Nothing was changed');
  const offerUndo = (message: string): void =>
    offerNextStep(message, 'Undo', 'turnout.undoChange', applied.id);
  const summary = shortText([applied.summary, ...applied.sideEffects].join(' '), MAX_SUMMARY);
  await (chore.report ?? showDone)(summary, offerUndo);
}
