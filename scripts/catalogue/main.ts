// Usage: npm run catalogue -- API_JSON DATE
// Writes the bundled catalogue. API_JSON is a copy of https://models.dev/api.json, and DATE the day it was made.
import { readFileSync, writeFileSync } from 'node:fs';
import { PRESETS } from '../../src/config/presets';
import { writeCatalogue } from '../../src/providers/catalogue/catalogue-file';
import { readCatalogue } from '../../src/providers/catalogue/read-catalogue';
import { applyAdditions } from './additions';
import { addOlderModels } from './older-models';
import { addFromPi } from './pi-models';

const OUTPUT = 'src/providers/catalogue/bundled-catalogue.json';

function sorted<Value>(record: Record<string, Value>): [string, Value][] {
  return Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1));
}

const [file, date] = process.argv.slice(2);
if (!file || !date || !/^\d{4}-\d\d-\d\d$/.test(date)) {
  console.error('Usage: npm run catalogue -- API_JSON YYYY-MM-DD');
  process.exit(2);
}

const { providers } = readCatalogue(JSON.parse(readFileSync(file, 'utf8')));
const pi = addFromPi(providers, date);
const older = addOlderModels(providers);
applyAdditions(providers);

const used = new Set([...PRESETS.values()].flatMap(({ catalogueIds }) => catalogueIds ?? []));
const kept = sorted(providers)
  .filter(([id]) => used.has(id))
  .map(([id, provider]) => [id, { ...provider, models: Object.fromEntries(sorted(provider.models)) }]);
const checked = readCatalogue(Object.fromEntries(kept));
for (const fault of checked.faults) console.warn(`Left out ${fault}`);
for (const id of used) if (!checked.providers[id]) throw new Error(`No source has the provider "${id}".`);

const source = `models.dev of ${date}, ${pi.name} of ${pi.date} and ${older}, all under the MIT licence`;
const newest = pi.date.localeCompare(date) > 0 ? pi.date : date;
writeFileSync(OUTPUT, writeCatalogue({ date: newest, source, providers: checked.providers }));
console.log(`Wrote ${checked.modelCount} models to ${OUTPUT}, from ${source}.`);
