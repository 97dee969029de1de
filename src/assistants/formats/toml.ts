import { type AST, getStaticTOMLValue, ParseError, parseTOML } from 'toml-eslint-parser';
import { isObject, type Json } from '../../base/json/value';
import { cut, lineEnd, newlineOf, splice } from '../../base/text-edit';
import { type Format, isSamePath, isWithin, type KeyPath } from './format';

type Table = AST.TOMLTopLevelTable | AST.TOMLTable | AST.TOMLInlineTable;

interface Located<Node> {
  node: Node;
  path: (string | number)[];
}

interface Outline {
  root: Located<Table>;
  tables: Located<Table>[];
  pairs: Located<AST.TOMLKeyValue>[];
}

function parse(text: string): AST.TOMLProgram {
  try {
    return parseTOML(text, { tomlVersion: '1.1' });
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new Error(`line ${error.lineNumber}, column ${error.column + 1}: ${error.message}.`);
  }
}

function outline(text: string): Outline {
  const found: Outline = { root: { node: parse(text).body[0], path: [] }, tables: [], pairs: [] };
  const visit = (table: Located<Table>): void => {
    found.tables.push(table);
    for (const node of table.node.body) {
      if (node.type === 'TOMLTable') {
        visit({ node, path: node.resolvedKey });
        continue;
      }
      const path = [...table.path, ...getStaticTOMLValue(node.key)];
      found.pairs.push({ node, path });
      if (node.value.type === 'TOMLInlineTable') visit({ node: node.value, path });
    }
  };
  visit(found.root);
  return found;
}

function renderKey(path: KeyPath): string {
  return path.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join('.');
}

function renderValue(value: Json | undefined): string {
  if (Array.isArray(value)) return `[${value.map(renderValue).join(', ')}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, inner]) => `${renderKey([key])} = ${renderValue(inner)}`);
  return `{ ${pairs.join(', ')} }`;
}

function addPair(text: string, table: Table, pair: string): string {
  const last = table.body.findLast((node) => node.type === 'TOMLKeyValue');
  if (table.type === 'TOMLInlineTable') {
    const at = last?.range[1] ?? table.range[0] + 1;
    return splice(text, at, at, last ? `, ${pair}` : pair);
  }
  const above = last ?? (table.type === 'TOMLTable' ? table.key : undefined);
  if (!above) return pair + newlineOf(text) + text;
  const at = lineEnd(text, above.range[1]);
  return splice(text, at, at, newlineOf(text) + pair);
}

function add(text: string, path: KeyPath, value: Json): string {
  const { root, tables, pairs } = outline(text);
  const parent = path.slice(0, -1);
  const holders = tables.filter((table) => isWithin(parent, table.path));
  const holder = holders.toSorted((a, b) => b.path.length - a.path.length)[0] ?? root;
  // A table that dotted keys or braces have begun can't be given a header.
  const isBegun = pairs.some((pair) => pair.node.parent === holder.node && isWithin(pair.path, parent));
  if (holder.path.length === parent.length || holder.node.type === 'TOMLInlineTable' || isBegun) {
    return addPair(text, holder.node, `${renderKey(path.slice(holder.path.length))} = ${renderValue(value)}`);
  }
  const gap = text === '' || text.endsWith('\n') ? [''] : ['', ''];
  const lines = [
    ...gap,
    `[${renderKey(parent)}]`,
    `${renderKey(path.slice(-1))} = ${renderValue(value)}`,
    '',
  ];
  return text + lines.join(newlineOf(text));
}

function removePair(text: string, pair: AST.TOMLKeyValue): string {
  const [start, end] = pair.range;
  if (pair.parent.type !== 'TOMLInlineTable') return cut(text, start, end);
  const index = pair.parent.body.indexOf(pair);
  const previous = pair.parent.body[index - 1];
  const next = pair.parent.body[index + 1];
  return previous ? splice(text, previous.range[1], end) : splice(text, start, next?.range[0] ?? end);
}

function removeHeader(text: string, table: AST.TOMLTable): string {
  const [start, end] = table.range;
  const above = text.slice(0, start).replace(/(?<=\n)\r?\n$/, '');
  return cut(above + text.slice(start), above.length, above.length + end - start);
}

/** One line at a time, which leaves the comments between them. */
function remove(text: string, path: KeyPath): string {
  const { tables, pairs } = outline(text);
  const pair = pairs.find((candidate) => isWithin(candidate.path, path));
  if (pair) return remove(removePair(text, pair.node), path);
  const table = tables.find((candidate) => isWithin(candidate.path, path))?.node;
  return table?.type === 'TOMLTable' ? remove(removeHeader(text, table), path) : text;
}

export const toml: Format = {
  hasNamedLists: false,
  parse: (text) => getStaticTOMLValue(parse(text)) as Json,
  set(text, path, value) {
    if (value === undefined) return remove(text, path);
    const existing = outline(text).pairs.find((pair) => isSamePath(pair.path, path));
    return existing
      ? splice(text, ...existing.node.value.range, renderValue(value))
      : add(remove(text, path), path, value);
  },
};
