import { type Document, isCollection, isMap, isNode, isSeq, parseDocument, type ToStringOptions } from 'yaml';
import type { Json } from '../../base/json/value';
import { newlineOf } from '../../base/text-edit';
import type { Format, KeyPath } from './format';

const LAYOUTS: ToStringOptions[] = [2, 4].flatMap((indent) =>
  [true, false].flatMap((indentSeq) =>
    [false, true].map((flowCollectionPadding) => ({
      indent,
      indentSeq,
      flowCollectionPadding,
      lineWidth: 0,
    })),
  ),
);

function parse(text: string): Document {
  const document = parseDocument(text.replaceAll('\r\n', '\n'));
  const [error] = document.errors;
  if (!error) return document;
  const position = error.linePos?.[0];
  const cause = error.message.replace(/ at line \d+[\s\S]*/, '');
  throw new Error(`line ${position?.line}, column ${position?.col}: ${cause}.`);
}

/** The library prints the whole file afresh, so take the layout that leaves most lines as they are. */
function layoutOf(document: Document, text: string): ToStringOptions | undefined {
  const written = new Set(text.split(/\r?\n/));
  const misses = LAYOUTS.map((layout) => {
    const lines = document.toString(layout).split('\n');
    return lines.filter((line) => !written.has(line)).length;
  });
  return LAYOUTS[misses.indexOf(Math.min(...misses))];
}

/** The comments under a key with no entries belong to its empty value. */
function startList(document: Document, key: string): void {
  const empty = document.get(key, true);
  const list = document.createNode([]);
  if (isNode(empty))
    list.commentBefore = [empty.commentBefore, empty.comment].filter(Boolean).join('\n') || undefined;
  document.set(key, list);
}

/** Under `%YAML 1.1` the library would make each missing section an ordered map. */
function addSections(document: Document, location: (string | number)[]): void {
  for (let depth = 1; depth < location.length; depth++) {
    const section = location.slice(0, depth);
    if (!document.hasIn(section)) document.setIn(section, document.createNode({}));
  }
}

/** Turns `list, name, ...keys` into the library's own path, adding the entry if asked to. */
function locate(document: Document, path: KeyPath, create: boolean): (string | number)[] | undefined {
  const [listKey = '', name, ...keys] = path;
  if (name === undefined) return [listKey];
  if (create && !document.get(listKey)) startList(document, listKey);
  const list = document.get(listKey);
  if (!isSeq(list)) return undefined;

  const index = list.items.findIndex((entry) => isMap(entry) && entry.get('name') === name);
  if (index !== -1) return [listKey, index, ...keys];
  if (!create) return undefined;
  if (list.items.length === 0) list.flow = false;
  // First, since the first entry is the default.
  list.items.unshift(document.createNode({ name }));
  return [listKey, 0, ...keys];
}

/** YAML whose top-level keys hold lists of named entries. */
export const namedListsYaml: Format = {
  hasNamedLists: true,
  parse: (text) => (parse(text).toJS() as Json) ?? {},
  set(text, path, value) {
    const document = parse(text);
    const layout = layoutOf(document, text);
    const location = locate(document, path, value !== undefined);
    if (!location) return text;
    if (value === undefined) {
      if (document.hasIn(location)) document.deleteIn(location);
    } else {
      addSections(document, location);
      const node = document.createNode(value, { flow: Array.isArray(value) });
      // A plain value goes into the node that is there, which keeps its comment and quotes.
      document.setIn(location, isCollection(node) ? node : value);
    }
    return document.toString(layout).replaceAll('\n', newlineOf(text));
  },
};
