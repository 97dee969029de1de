// The catalogue that `turnout models --update` keeps in the home.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { asObject, asString, isObject, type JsonObject } from '../../base/json/value';
import type { Log } from '../../base/log';
import { codeOf, messageOf } from '../../base/thrown';
import type { Home } from '../../config/home';
import { BUNDLED_ONLY, Catalogue } from './catalogue';
import type { CatalogueFile, ProviderEntries } from './entry';
import { readCatalogue } from './read-catalogue';

export function savedCataloguePath(home: Home): string {
  return join(home.dir, 'catalogue.json');
}

/** The file may have been edited, so its models are checked: those of one provider, when they are first needed. */
function checkedOnUse(name: string, provider: JsonObject): ProviderEntries {
  let models: ProviderEntries['models'] | undefined;
  return {
    api: asString(provider.api),
    npm: asString(provider.npm),
    get models() {
      models ??= readCatalogue({ [name]: provider }).providers[name]?.models ?? {};
      return models;
    },
  };
}

function readSaved(path: string): CatalogueFile {
  const parsed: unknown = JSON.parse(readFileSync(path, 'utf8'));
  if (!isObject(parsed)) throw new Error('It is no JSON object');
  const { $about, ...providers } = parsed;
  const about = asObject($about);
  const entries = Object.entries(providers).map(([name, one]) => [
    name,
    checkedOnUse(name, asObject(one) ?? {}),
  ]);
  return {
    date: asString(about?.date) ?? statSync(path).mtime.toISOString().slice(0, 10),
    source: asString(about?.source) ?? path,
    providers: Object.fromEntries(entries),
  };
}

/** A damaged file is reported, and the bundled catalogue serves alone. */
export function loadCatalogue(home: Home, log: Log): Catalogue {
  const path = savedCataloguePath(home);
  try {
    return new Catalogue(readSaved(path));
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return BUNDLED_ONLY;
    log('warn', `${path} can't be read: ${messageOf(error)}. Run "turnout models --update", or delete it.`);
    return BUNDLED_ONLY;
  }
}
