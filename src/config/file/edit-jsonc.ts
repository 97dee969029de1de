// jsonc-parser's own `modify` moves and drops the comments beside a key, and reformats its neighbours.
import { createScanner, findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import type { Json, JsonPath } from '../../base/json/value';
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

function nest(path: JsonPath, value: Json): Json {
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

function removeMember(text: string, member: Node): string {
  const comma = commaAfter(text, member);
  if (comma !== undefined) return cut(splice(text, comma, comma + 1), member.offset, endOf(member));

  const previous = member.parent?.children?.at(-2);
  if (previous && /^, *$/.test(text.slice(endOf(previous), member.offset)))
    return splice(text, endOf(previous), endOf(member));
  const commaBefore = previous && commaAfter(text, previous);
  const shortened = cut(text, member.offset, endOf(member));
  return commaBefore === undefined ? shortened : splice(shortened, commaBefore, commaBefore + 1);
}

function nodeAt(text: string, path: JsonPath): Node | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true });
  return root && findNodeAtLocation(root, [...path]);
}

/**
 * Sets the value at a path, creating the objects on the way, or removes it when `value` is undefined. An index
 * in the path must exist. The text must be valid: check it with `parseJsonc` first.
 */
export function setInJsonc(text: string, path: JsonPath, value: Json | undefined): string {
  if (value === undefined) {
    const node = nodeAt(text, path);
    if (!node?.parent) return text;
    return removeMember(text, node.parent.type === 'property' ? node.parent : node);
  }
  let node = nodeAt(text, []);
  if (!node) {
    const comments = text.trim() === '' ? '' : text.trimEnd() + newlineOf(text);
    return comments + render(text, nest(path, value), '') + newlineOf(text);
  }

  let rest = path;
  for (const step of path) {
    if (node.type !== (typeof step === 'number' ? 'array' : 'object')) break;
    rest = rest.slice(1);
    const child: Node | undefined = findNodeAtLocation(node, [step]);
    if (!child && typeof step === 'number') throw new Error(`There is no item at ${path.join('.')}.`);
    if (!child) return appendProperty(text, node, String(step), nest(rest, value));
    node = child;
  }
  return splice(text, node.offset, endOf(node), render(text, nest(rest, value), indentAt(text, node.offset)));
}

/** Gives the last key of the path another name, in its place. */
export function renameInJsonc(text: string, path: JsonPath, name: string): string {
  const key = nodeAt(text, path)?.parent?.children?.[0];
  return key ? splice(text, key.offset, endOf(key), JSON.stringify(name)) : text;
}

/** A value as it is written, with the comments inside it. */
export function sourceInJsonc(text: string, path: JsonPath): string | undefined {
  const node = nodeAt(text, path);
  return node && text.slice(node.offset, endOf(node));
}

/** Puts JSONC in place of a value that exists. */
export function replaceInJsonc(text: string, path: JsonPath, source: string): string {
  const node = nodeAt(text, path);
  return node ? splice(text, node.offset, endOf(node), source) : text;
}
