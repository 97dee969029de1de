// Adds to and reorders a JSONC array or object. A member takes along the comments above it and beside it.
import { createScanner, findNodeAtLocation, type Node, parseTree } from 'jsonc-parser';
import type { JsonPath } from '../../base/json/value';
import { newlineOf, splice } from '../../base/text-edit';

interface Member {
  /** With the comments above it. */
  source: string;
  /** The comments after it, without its comma. */
  remarks: string;
  endsInLineComment: boolean;
}

interface List {
  start: number;
  end: number;
  members: Member[];
  /** The white space before each place. It stays where it is, so that the layout does. */
  gaps: string[];
  hasTrailingComma: boolean;
}

/** Reads on to the comma, if there is one, and then to the end of the line if only comments are on it. */
function readRemarks(text: string, from: number): { remarks: string; tokens: string[]; end: number } {
  const scanner = createScanner(text, false);
  scanner.setPosition(from);
  let tokens: string[] = [];
  while (true) {
    scanner.scan();
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    if (!/^[\s,/]/.test(token)) break;
    tokens.push(token);
  }
  const comma = tokens.indexOf(',');
  const lineBreak = tokens.findIndex((token, index) => index > comma && /^[\r\n]/.test(token));
  tokens = tokens.slice(0, lineBreak === -1 ? comma + 1 : lineBreak);
  const remarks = tokens.filter((token) => token !== ',').join('');
  return { remarks: remarks.trimEnd(), tokens, end: from + tokens.join('').length };
}

function readList(text: string, node: Node): List {
  // A comment beside the opening bracket is about the whole list.
  const start = readRemarks(text, node.offset + 1).end;
  const list: List = { start, end: start, members: [], gaps: [], hasTrailingComma: false };
  for (const { offset, length } of node.children ?? []) {
    const written = text.slice(list.end, offset + length);
    const source = written.trimStart();
    const { remarks, tokens, end } = readRemarks(text, offset + length);
    const lastComment = tokens.findLast((token) => token.startsWith('/'));
    list.members.push({ source, remarks, endsInLineComment: lastComment?.startsWith('//') ?? false });
    list.gaps.push(written.slice(0, -source.length));
    list.hasTrailingComma = tokens.includes(',');
    list.end = end;
  }
  return list;
}

function writeList(text: string, { start, end, members, gaps, hasTrailingComma }: List): string {
  const written = members.map(({ source, remarks, endsInLineComment }, index) => {
    const isLast = index === members.length - 1;
    const comma = isLast && !hasTrailingComma ? '' : ',';
    const following = isLast ? text.slice(end) : (gaps[index + 1] ?? '');
    const lineBreak = endsInLineComment && !/^[ \t]*[\r\n]/.test(following) ? newlineOf(text) : '';
    return gaps[index] + source + comma + remarks + lineBreak;
  });
  return splice(text, start, end, written.join(''));
}

function editList(text: string, path: JsonPath, edit: (list: List) => void): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const node = root && findNodeAtLocation(root, [...path]);
  if (!node?.children?.length) throw new Error(`There is no list at ${path.join('.')}.`);
  const list = readList(text, node);
  edit(list);
  return writeList(text, list);
}

/** `source` is JSONC: a value for an array, or `"key": value` for an object. The list must not be empty. */
export function insertMember(text: string, path: JsonPath, index: number, source: string): string {
  return editList(text, path, ({ members, gaps }) => {
    members.splice(index, 0, { source, remarks: '', endsInLineComment: false });
    // Without the blank lines, which set one group apart from another.
    const usualGap = /(\r?\n)?[ \t]*$/.exec(gaps.at(-1) ?? '')?.[0] || ' ';
    gaps.splice(Math.max(index, 1), 0, usualGap);
  });
}

/** `to` is the index at which the member ends up. */
export function moveMember(text: string, path: JsonPath, from: number, to: number): string {
  return editList(text, path, ({ members }) => members.splice(to, 0, ...members.splice(from, 1)));
}
