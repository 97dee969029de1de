// A wizard's questions, as the editor's lists and input boxes.
import * as vscode from 'vscode';
import { plainText } from '../plain-text';
import { Cancelled, type Step, WentBack, type Wizard } from './wizard';

export interface ListQuestion<Item> {
  title: string;
  /** It is also the question's id. */
  placeholder: string;
  /** A function filters the list itself, by what has been typed. */
  items: Item[] | ((typed: string) => (Item | vscode.QuickPickItem)[]);
  /** The item that starts with the focus. */
  current?: Item;
}

export interface TextQuestion {
  title: string;
  /** Not made plain, so that it can hold a link. */
  prompt: string;
  /** Default: the prompt. */
  id?: string;
  value?: string;
  placeholder?: string;
  isPassword?: boolean;
  /** Says what is wrong with the trimmed text. */
  validate?(text: string): string | undefined;
}

function show<Answer>(
  input: vscode.QuickPick<vscode.QuickPickItem> | vscode.InputBox,
  title: string,
  { canGoBack }: Step<Answer>,
  readAnswer: () => Answer | undefined,
): Promise<Answer> {
  input.title = plainText(title);
  input.buttons = canGoBack ? [vscode.QuickInputButtons.Back] : [];
  // The user may be off looking something up.
  input.ignoreFocusOut = true;
  const answered = new Promise<Answer>((resolve, reject) => {
    input.onDidAccept(() => {
      const answer = readAnswer();
      if (answer !== undefined) resolve(answer);
    });
    input.onDidTriggerButton(() => reject(new WentBack()));
    input.onDidHide(() => reject(new Cancelled()));
  });
  input.show();
  return answered.finally(() => input.dispose());
}

export function pick<Item extends vscode.QuickPickItem>(
  wizard: Wizard,
  question: ListQuestion<Item>,
): Promise<Item> {
  const { title, placeholder, items, current } = question;
  return wizard.ask<Item>(placeholder, (step) => {
    const list = vscode.window.createQuickPick();
    list.placeholder = plainText(placeholder);
    if (Array.isArray(items)) {
      list.matchOnDescription = true;
      list.items = items;
    } else {
      list.items = items('');
      list.onDidChangeValue((typed) => {
        list.items = items(typed).map((item) => ({ ...item, alwaysShow: true }));
      });
    }
    const focused = list.items.find(({ label }) => label === (step.earlier ?? current)?.label);
    if (focused) list.activeItems = [focused];
    return show(list, title, step, () => list.selectedItems[0] as Item | undefined);
  });
}

export function askText(wizard: Wizard, question: TextQuestion): Promise<string> {
  const { title, prompt, id = prompt, value = '', placeholder, isPassword = false, validate } = question;
  return wizard.ask<string>(id, (step) => {
    const box = vscode.window.createInputBox();
    box.prompt = prompt;
    box.value = step.earlier ?? value;
    box.placeholder = placeholder;
    box.password = isPassword;
    const isValid = (): boolean => {
      const fault = validate?.(box.value.trim());
      box.validationMessage = fault && plainText(fault);
      return fault === undefined;
    };
    // A fault is named at Enter, and not while the answer is half typed.
    box.onDidChangeValue(() => box.validationMessage && isValid());
    return show(box, title, step, () => (isValid() ? box.value.trim() : undefined));
  });
}

/** A dialog. Closing it cancels the wizard. */
export function confirm<Action extends string>(
  wizard: Wizard,
  question: string,
  detail: string,
  ...actions: Action[]
): Promise<Action> {
  return wizard.once(async () => {
    const options = { modal: true, detail: plainText(detail) };
    const action = await vscode.window.showWarningMessage(plainText(question), options, ...actions);
    if (action === undefined) throw new Cancelled();
    return action;
  });
}

export function waitWithProgress<Result>(
  wizard: Wizard,
  title: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const options = { location: vscode.ProgressLocation.Notification, title: plainText(title) };
  return wizard.once(() => vscode.window.withProgress(options, work));
}
