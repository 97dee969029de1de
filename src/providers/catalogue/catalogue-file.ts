// The bundled catalogue and the saved one are api.json with one more member, `$about`.
import { asObject, isObject } from '../../base/json/value';
import type { CatalogueFile } from './entry';

/** One model a line, so that a change is easy to review. */
export function writeCatalogue({ date, source, providers }: CatalogueFile): string {
  const member = (key: string, value: unknown): string => `${JSON.stringify(key)}:${JSON.stringify(value)}`;
  const blocks = Object.entries(providers).map(([name, { models, ...about }]) => {
    const head = member(name, { ...about, models: {} }).slice(0, -'}}'.length);
    const lines = Object.entries(models).map(([id, entry]) => member(id, entry));
    return `${head}\n${lines.join(',\n')}\n}}`;
  });
  return `{\n${[member('$about', { date, source }), ...blocks].join(',\n')}\n}\n`;
}

/** Opens what `writeCatalogue` wrote, with no second check of each model. */
export function openCatalogue(parsed: unknown): CatalogueFile | undefined {
  const { $about, ...providers } = isObject(parsed) ? parsed : {};
  const { date, source } = asObject($about) ?? {};
  const hasModels = Object.values(providers).every((provider) => isObject(asObject(provider)?.models));
  if (typeof date !== 'string' || typeof source !== 'string' || !hasModels) return undefined;
  return { date, source, providers: providers as unknown as CatalogueFile['providers'] };
}
