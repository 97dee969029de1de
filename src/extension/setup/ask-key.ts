import type { JsonObject } from '../../base/json/value';
import { messageOf } from '../../base/thrown';
import { shortText } from '../plain-text';
import type { Services } from '../services';
import { askText, confirm, waitWithProgress } from '../wizard/questions';
import type { Wizard } from '../wizard/wizard';

export interface KeyQuestion {
  title: string;
  /** The page that issues keys. */
  keyPage?: string;
  /** What an empty answer means. Absent when a key is needed. */
  whenEmpty?: string;
}

export interface UnsavedProvider {
  name: string;
  config: JsonObject;
  /** The id of the wizard's first question about where it is, if there was one. */
  addressQuestion?: string;
}

export interface CheckedKey {
  /** Empty for none. */
  key: string;
  /** What the check found, as a sentence. */
  outcome: string;
}

export interface CheckOutcome {
  ok: boolean;
  outcome: string;
}

const MAX_REASON = 400;
const UNCHECKED = { ok: true, outcome: 'The first request will show whether it works.' };

export function askKey(
  wizard: Wizard,
  owner: string,
  { title, keyPage, whenEmpty }: KeyQuestion,
): Promise<string> {
  const prompt = [
    "Paste the API key. It is kept in the editor's secret storage.",
    keyPage && `[Get a key](${keyPage}).`,
    whenEmpty,
  ];
  return askText(wizard, {
    title,
    // Going back to pick another provider must not offer it this key.
    id: `Key of ${owner} in ${title}`,
    prompt: prompt.filter(Boolean).join(' '),
    isPassword: true,
    validate(text: string): string | undefined {
      if (/[^\x20-\x7e]/.test(text)) return 'This holds a character that no key has. Paste it again.';
      if (/^bearer\s/i.test(text)) return 'Paste the key alone, without "Bearer".';
      return text || whenEmpty ? undefined : 'This provider needs a key.';
    },
  });
}

/** Asks until the check passes, or the user keeps the answers anyway. With no question, it only checks. */
export async function askCheckedKey(
  services: Services,
  wizard: Wizard,
  { name, config, addressQuestion }: UnsavedProvider,
  question: KeyQuestion | undefined,
): Promise<CheckedKey> {
  const key = question ? await askKey(wizard, name, question) : '';
  const withKey = key ? { ...config, api_key: key } : config;
  const { ok, outcome } = await waitWithProgress(wizard, `Checking ${name}…`, () =>
    checkProvider(services, name, withKey),
  );
  if (ok) return { key, outcome };

  const reason = shortText(outcome, MAX_REASON);
  const choice = await confirm(wizard, `The check of ${name} failed.`, reason, 'Try Again', 'Keep Anyway');
  if (choice === 'Keep Anyway') return { key, outcome: 'Its check failed.' };
  const isAboutKey = question !== undefined && /\bkey\b/i.test(outcome);
  return wizard.backTo(isAboutKey ? undefined : addressQuestion);
}

/** Without `config`, it checks the provider that is in the file. */
export async function checkProvider(
  { connection }: Services,
  name: string,
  config?: JsonObject,
): Promise<CheckOutcome> {
  // The proxy expands references and signs in only for the config file.
  if (config && (config.sign_in || JSON.stringify(config).includes('${'))) return UNCHECKED;
  try {
    const { ok, reason, key_checked, models } = await (await connection.admin()).checkProvider(name, config);
    if (!ok) return { ok, outcome: reason ?? 'It gave no reason.' };
    return key_checked ? { ok, outcome: `It works, and offers ${countModels(models.length)}.` } : UNCHECKED;
  } catch (error) {
    return { ok: false, outcome: messageOf(error) };
  }
}

export function countModels(count: number): string {
  return count === 1 ? '1 model' : `${count} models`;
}
