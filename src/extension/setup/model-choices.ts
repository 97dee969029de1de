// Which models the picker offers for what has been typed.
import { isForChat } from '../../config/values/model-kind';
import { parseTargetName } from '../../config/values/target-name';
import type { ProviderModels } from '../../server/providers/types';
import { describeModel } from './describe-model';

export interface ModelChoice {
  provider: string;
  model: string;
  /** `provider/model` */
  target: string;
  description: string;
}

export function choicesFrom(providers: ProviderModels[]): ModelChoice[] {
  const { compare } = new Intl.Collator('en', { numeric: true });
  return providers.flatMap(({ name, models }) =>
    models
      .toSorted((one, other) => compare(one.id, other.id))
      .map((model) => ({
        provider: name,
        model: model.id,
        target: `${name}/${model.id}`,
        description: describeModel(model),
      })),
  );
}

/** The same for "gpt5.1", "GPT-5.1" and "gpt-5-1". */
function lettersOf(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

/** Those that hold every typed word, in any order. Models for speech or images are meant only when no other does. */
export function filterChoices(choices: ModelChoice[], typed: string): ModelChoice[] {
  const words = typed.split(/[\s/]+/).map(lettersOf);
  const matches = choices.filter(({ target }) => words.every((word) => lettersOf(target).includes(word)));
  const forChat = matches.filter(
    ({ model, target }) => isForChat(model) || [model, target].includes(typed.trim()),
  );
  return forChat.length > 0 ? forChat : matches;
}

/** The model that the text names, if it is written as `provider/model`. */
export function choiceNamed(text: string, providers: string[]): ModelChoice | undefined {
  const target = text.trim();
  const { provider, model } = parseTargetName(target, (name) => providers.includes(name));
  if (provider === undefined || /\s/.test(model)) return undefined;
  return { provider, model, target, description: 'as typed' };
}
