// jsonc-parser's own `modify` moves and drops the comments beside a key, and reformats its neighbours.
import { createScanner, findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import type { Json } from '../../base/json/value';
import { cut, lineEnd, lineStart, newlineOf, splice } from '../../base/text-edit';

const endOf = (node: Node): number => node.offset + node.length;

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset)))?.[0] ?? '';
}

function indentUnit(text: string): string {
  return /^([ \t]+)"/m.exec(text)?.[1] ?? '  ';
}

function render(text: string, value: Json, indent: string): string {
  return JSON.stringify(value, null, indentUnit(text)).replaceAll('\n', newlineOf(text) + indent);
}

function nest(path: readonly string[], value: Json): Json {
  return path.reduceRight<Json>((inner, key) => ({ [key]: inner }), value);
}

function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function appendProperty(text: string, object: Node, key: string, value: Json): string {
  const last = object.children?.at(-1);
  const close = endOf(object) - 1;
  // After any comment that follows the last property, so that the comment stays with it.
  const at = text.slice(0, close).trimEnd().length;
  const closesOnOwnLine = lineEnd(text, at) < close;
  const trailingComma = last && commaAfter(text, last) !== undefined ? ',' : '';
  const name = JSON.stringify(key);

  let added = ` ${name}: ${JSON.stringify(value)}${trailingComma}`;
  if (closesOnOwnLine || !last) {
    const outer = indentAt(text, object.offset);
    const startsLine = last && lineStart(text, last.offset) > object.offset;
    const indent = startsLine ? indentAt(text, last.offset) : outer + indentUnit(text);
    const closing = closesOnOwnLine ? '' : newlineOf(text) + outer;
    added = `${newlineOf(text)}${indent}${name}: ${render(text, value, indent)}${trailingComma}${closing}`;
  }
  const extended = splice(text, at, at, added);
  return last && trailingComma === '' ? splice(extended, endOf(last), endOf(last), ',') : extended;
}

function removeProperty(text: string, property: Node): string {
  const comma = commaAfter(text, property);
  if (comma !== undefined) return cut(splice(text, comma, comma + 1), property.offset, endOf(property));

  const previous = property.parent?.children?.at(-2);
  const commaBefore = previous && commaAfter(text, previous);
  const shortened = cut(text, property.offset, endOf(property));
  return commaBefore === undefined ? shortened : splice(shortened, commaBefore, commaBefore + 1);
}

/**
 * Sets the value at a path of object keys, creating the objects on the way, or removes it when `value` is
 * undefined. The text must be valid: check it with `parseJsonc` first.
 */
export function setInJsonc(text: string, path: readonly string[], value: Json | undefined): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  if (value === undefined) {
    const property = root && findNodeAtLocation(root, [...path])?.parent;
    return property ? removeProperty(text, property) : text;
  }
  if (!root) {
    const comments = text.trim() === '' ? '' : text.trimEnd() + newlineOf(text);
    return comments + render(text, nest(path, value), '') + newlineOf(text);
  }

  let node = root;
  let rest = path;
  for (const key of path) {
    if (node.type !== 'object') break;
    rest = rest.slice(1);
    const child = findNodeAtLocation(node, [key]);
    if (!child) return appendProperty(text, node, key, nest(rest, value));
    node = child;
  }
  return splice(text, node.offset, endOf(node), render(text, nest(rest, value), indentAt(text, node.offset)));
}
