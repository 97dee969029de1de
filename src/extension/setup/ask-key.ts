import * as vscode from 'vscode';
import type { JsonObject } from '../../base/json/value';
import { messageOf } from '../../base/thrown';
import { plainText, shortText } from '../plain-text';
import type { Services } from '../services';

export interface KeyQuestion {
  title: string;
  /** The page that issues keys. */
  keyPage?: string;
  /** What an empty answer means. Absent when a key is needed. */
  whenEmpty?: string;
}

export interface CheckedKey {
  /** Empty for none. */
  key: string;
  /** What the check found, as a sentence. */
  outcome: string;
}

const MAX_REASON = 400;

export async function askKey({ title, keyPage, whenEmpty }: KeyQuestion): Promise<string | undefined> {
  const prompt = [
    "Paste the API key. It is kept in the editor's secret storage.",
    keyPage && `[Get a key](${keyPage}).`,
    whenEmpty,
  ];
  const key = await vscode.window.showInputBox({
    title: plainText(title),
    prompt: prompt.filter(Boolean).join(' '),
    password: true,
    // The user may be off fetching the key.
    ignoreFocusOut: true,
    validateInput(text: string): string | undefined {
      if (/[^\x20-\x7e]/.test(text.trim())) return 'This holds a character that no key has. Paste it again.';
      return text.trim() || whenEmpty ? undefined : 'This provider needs a key.';
    },
  });
  return key?.trim();
}

/** Asks until the provider takes the key, or the user keeps it anyway. With no question, it only checks. */
export async function askCheckedKey(
  services: Services,
  { name, config }: { name: string; config: JsonObject },
  question: KeyQuestion | undefined,
): Promise<CheckedKey | undefined> {
  while (true) {
    const key = question ? await askKey(question) : '';
    if (key === undefined) return undefined;

    const progress = {
      location: vscode.ProgressLocation.Notification,
      title: plainText(`Checking ${name}…`),
    };
    const withKey = key ? { ...config, api_key: key } : config;
    const { ok, outcome } = await vscode.window.withProgress(progress, () => check(services, name, withKey));
    if (ok) return { key, outcome };

    const choice = await vscode.window.showWarningMessage(
      plainText(`The check of ${name} failed.`),
      { modal: true, detail: shortText(outcome, MAX_REASON) },
      'Try Again',
      'Keep Anyway',
    );
    if (choice === 'Keep Anyway') return { key, outcome: 'Its check failed.' };
    if (choice === undefined) return undefined;
  }
}

async function check(
  { connection }: Services,
  name: string,
  config: JsonObject,
): Promise<{ ok: boolean; outcome: string }> {
  const unchecked = { ok: true, outcome: 'The first request will show whether its key works.' };
  // The proxy expands references only in the config file.
  if (JSON.stringify(config).includes('${')) return unchecked;
  try {
    const { ok, reason, key_checked, models } = await (await connection.admin()).checkProvider(name, config);
    if (!ok) return { ok, outcome: reason ?? 'It gave no reason.' };
    return key_checked ? { ok, outcome: `It works, and offers ${countModels(models.length)}.` } : unchecked;
  } catch (error) {
    return { ok: false, outcome: messageOf(error) };
  }
}

export function countModels(count: number): string {
  return count === 1 ? '1 model' : `${count} models`;
}
