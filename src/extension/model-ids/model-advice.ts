// What to offer at a place in the config, and which of its ids to mark.
import { closest } from 'fastest-levenshtein';
import { isForChat } from '../../config/values/model-kind';
import { parseTargetName } from '../../config/values/target-name';
import type { ProviderModels } from '../../server/providers/types';
import { choicesFrom } from '../setup/model-choices';
import { type ModelPlace, placesIn } from './model-places';

export interface Suggestion {
  text: string;
  description?: string;
}

export interface UnlistedModel {
  place: ModelPlace;
  message: string;
  /** The listed model that is spelt most like it, as the place takes it. */
  nearest: string;
}

/** Chat models come first. */
export function suggestionsAt(place: ModelPlace, providers: ProviderModels[]): Suggestion[] {
  if (place.kind === 'provider') return providers.map(({ name }) => ({ text: name }));
  const choices = choicesFrom(providers.filter(({ name }) => name === (place.provider ?? name)));
  const suggestions = choices
    .toSorted((one, other) => Number(isForChat(other.model)) - Number(isForChat(one.model)))
    .map(({ model, target, description }) => ({
      text: place.kind === 'model' ? model : target,
      description,
    }));
  return [...new Map(suggestions.map((suggestion) => [suggestion.text, suggestion])).values()];
}

function checkPlace(place: ModelPlace, providers: ProviderModels[]): UnlistedModel | undefined {
  if (place.declares || place.kind === 'provider' || place.text === '' || place.text.includes('${'))
    return undefined;
  const { provider, model } =
    place.kind === 'model'
      ? { provider: place.provider, model: place.text }
      : parseTargetName(place.text.replace(/ ?\/ ?/, '/'), () => true);
  const ids = providers.find(({ name }) => name === provider)?.accepted_ids;
  if (!ids || ids.includes(model)) return undefined;
  const id = closest(model, ids);
  return {
    place,
    message: `${provider} does not list "${model}". Did you mean "${id}"?`,
    nearest: place.kind === 'model' ? id : `${provider}/${id}`,
  };
}

/** Nothing is said of a provider that has given no list. */
export function findUnlisted(text: string, providers: ProviderModels[]): UnlistedModel[] {
  return placesIn(text).flatMap((place) => checkPlace(place, providers) ?? []);
}
