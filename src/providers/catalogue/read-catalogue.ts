import { asObject, asString, isObject, type JsonObject } from '../../base/json/value';
import { type CatalogueFile, type Entry, entrySchema, type ProviderEntries } from './entry';

export interface CatalogueReading {
  providers: CatalogueFile['providers'];
  modelCount: number;
  /** One line for each model that was left out. */
  faults: string[];
}

function readModels(provider: string, models: JsonObject, faults: string[]): [string, Entry][] {
  return Object.entries(models).flatMap(([id, model]): [string, Entry][] => {
    const { data, error } = entrySchema.safeParse(model);
    if (data && Object.keys(data).length > 0) return [[id, data]];
    const issue = error?.issues[0];
    const fault = issue
      ? [issue.path.join('.'), issue.message].filter(Boolean).join(': ')
      : 'It states nothing';
    faults.push(`${provider}/${id}: ${fault}`);
    return [];
  });
}

/** Checks a catalogue from outside, and keeps only what Turnout reads. */
export function readCatalogue(parsed: unknown): CatalogueReading {
  const faults: string[] = [];
  const providers: [string, ProviderEntries][] = [];
  let modelCount = 0;
  for (const [name, provider] of Object.entries(isObject(parsed) ? parsed : {})) {
    const { api, npm, models } = asObject(provider) ?? {};
    const entries = readModels(name, asObject(models) ?? {}, faults);
    if (entries.length === 0) continue;
    modelCount += entries.length;
    providers.push([name, { api: asString(api), npm: asString(npm), models: Object.fromEntries(entries) }]);
  }
  return { providers: Object.fromEntries(providers), modelCount, faults };
}
