import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Json, JsonPath } from '../../base/json/value';
import { type ConfigProblem, configError } from '../checks/problem';
import { withoutStyle } from '../values/key-style';

export interface ParsedJsonc {
  value: Json;
  problems: ConfigProblem[];
  /** Adds the line and column of the problem's key, or of the nearest key above it. */
  locate(problem: ConfigProblem): ConfigProblem;
  offsetOf(path: JsonPath): number;
}

const SYNTAX_FIXES: Record<string, string> = {
  InvalidSymbol:
    'This is not JSON. Put keys and text in straight double quotes, and write numbers in digits.',
  InvalidNumberFormat: 'This number is not valid. Write it like 12 or 0.5.',
  PropertyNameExpected: 'A key is missing here. Put keys in double quotes.',
  ValueExpected: 'A value is missing here. Add one, or remove the extra comma.',
  ColonExpected: 'Add a colon after the key.',
  CommaExpected: 'Add a comma before this.',
  CloseBraceExpected: 'Add the missing }.',
  CloseBracketExpected: 'Add the missing ].',
  EndOfFileExpected: 'There is text after the last }. Remove it, or the } that closes too early.',
  UnexpectedEndOfComment: 'Close this comment with */.',
  UnexpectedEndOfString: 'Close this text with a double quote, on the same line.',
  InvalidEscapeCharacter: 'A backslash in text must be doubled: \\\\.',
  InvalidCharacter: 'This text holds a tab or another control character. Remove it.',
};

function positionAt(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

function describeStrayText(text: string, offset: number): string | undefined {
  const character = text.charAt(offset);
  if (text.startsWith('```', offset)) return 'This line is part of a Markdown code fence. Remove it.';
  if (character === '#') return 'Start a comment with //.';
  if (character <= '\x7f' || !/[\s\u200b]/.test(character)) return undefined;
  return 'This is a no-break or invisible space, often pasted from a web page. Replace it with a plain space.';
}

function describeSyntaxError(text: string, { error, offset }: ParseError): ConfigProblem {
  const message =
    describeStrayText(text, offset) ??
    SYNTAX_FIXES[printParseErrorCode(error)] ??
    'This is not valid JSON. Check the text here.';
  return { ...configError([], message), ...positionAt(text, offset) };
}

function findRepeatedKeys(text: string, node: Node, path: JsonPath): ConfigProblem[] {
  const seen = new Set<string>();
  return (node.children ?? []).flatMap((child, index) => {
    if (node.type === 'array') return findRepeatedKeys(text, child, [...path, index]);
    const [key, value] = child.children ?? [];
    if (!key || !value) return [];
    if (!seen.has(key.value)) {
      seen.add(key.value);
      return findRepeatedKeys(text, value, [...path, key.value]);
    }
    const problem = configError([...path, key.value], 'This key appears twice. Merge or rename the two.');
    return [{ ...problem, ...positionAt(text, key.offset) }];
  });
}

/** A problem's path has the schema's spelling of a key, which may not be the file's. */
function childOf({ type, children = [] }: Node, step: string | number): Node | undefined {
  if (type === 'array') return children[Number(step)];
  const keyOf = (property: Node): string => property.children?.[0]?.value ?? '';
  const property =
    children.find((one) => keyOf(one) === step) ??
    children.find((one) => withoutStyle(keyOf(one)) === withoutStyle(String(step)));
  return property?.children?.[1];
}

function offsetOf(root: Node, path: JsonPath): number {
  let node = root;
  for (const step of path) {
    const child = childOf(node, step);
    if (!child) break;
    node = child;
  }
  return node.parent?.type === 'property' ? node.parent.offset : node.offset;
}

/** Where the key is, or the nearest key above it. It works on a broken file too. */
export function offsetOfKey(text: string, path: JsonPath): number {
  const root = parseTree(text);
  return root ? offsetOf(root, path) : 0;
}

export function parseJsonc(text: string): ParsedJsonc {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const offsetIn = (path: JsonPath): number => (root ? offsetOf(root, path) : 0);
  const locate = (problem: ConfigProblem): ConfigProblem => ({
    ...positionAt(text, offsetIn(problem.path)),
    ...problem,
  });
  const places = { locate, offsetOf: offsetIn };
  // Later syntax errors are mostly echoes of the first.
  if (errors[0]) return { value: null, problems: [describeSyntaxError(text, errors[0])], ...places };
  if (!root) return { value: {}, problems: [], ...places };
  return { value: getNodeValue(root), problems: findRepeatedKeys(text, root, []), ...places };
}
