// The bundled catalogue and the saved one are api.json with one more member, `$about`.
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
