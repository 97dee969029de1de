// Where a config names models. It works on a file that is half typed.
import { findNodeAtLocation, getLocation, getNodePath, type Node, parseTree, visit } from 'jsonc-parser';
import type { JsonPath } from '../../base/json/value';
import { withoutStyle } from '../../config/values/key-style';

/** `target` takes `provider/model`, and `model` takes an id alone. */
export type PlaceKind = 'target' | 'model' | 'provider';

export interface ModelPlace {
  kind: PlaceKind;
  /** The provider that the id is at, where the place says so. */
  provider?: string;
  /** Of the whole value, with its quotes. */
  start: number;
  end: number;
  text: string;
  /** The place tells Turnout that the model exists, so it need not be on any list. */
  declares: boolean;
}

/** With `*` for a name and `#` for an index. */
const KINDS: Record<string, PlaceKind> = {
  'agents.*.models.#': 'target',
  'agents.*.models.#.model': 'model',
  'agents.*.models.#.provider': 'provider',
  'agents.*.routermodel': 'target',
  'agents.*.searchmodel': 'target',
  'agents.*.rules.#.use': 'target',
  'aliases.*': 'target',
  'providers.*.models.#': 'model',
  defaultprovider: 'provider',
};

function patternOf(path: JsonPath): string {
  const steps = path.map((step, depth) => {
    if (typeof step === 'number') return '#';
    return depth === 1 ? '*' : withoutStyle(step);
  });
  return steps.join('.');
}

function placeOf(
  root: Node,
  path: JsonPath,
  node: Pick<Node, 'offset' | 'length' | 'value'>,
): ModelPlace | undefined {
  const pattern = patternOf(path);
  const kind = Object.hasOwn(KINDS, pattern) ? KINDS[pattern] : undefined;
  if (!kind) return undefined;
  const declares = pattern.startsWith('providers');
  const named = declares ? path[1] : findNodeAtLocation(root, [...path.slice(0, -1), 'provider'])?.value;
  return {
    kind,
    provider: kind === 'model' && typeof named === 'string' ? named.trim() : undefined,
    start: node.offset,
    end: node.offset + node.length,
    text: String(node.value ?? '').trim(),
    declares,
  };
}

function isInComment(text: string, offset: number): boolean {
  let isInside = false;
  visit(text, {
    onComment(start: number, length: number): void {
      isInside ||= start < offset && offset <= start + length;
    },
  });
  return isInside;
}

/** The place at the cursor, which may have no value yet. */
export function placeAt(text: string, offset: number): ModelPlace | undefined {
  const root = parseTree(text);
  const { path, isAtPropertyKey, previousNode } = getLocation(text, offset);
  if (!root || isAtPropertyKey || isInComment(text, offset)) return undefined;
  if (!previousNode) return placeOf(root, path, { offset, length: 0 });
  const isInValue =
    previousNode.type === 'string' &&
    offset > previousNode.offset &&
    offset <= previousNode.offset + previousNode.length;
  if (!isInValue) return undefined;
  // Text that lacks its closing quote runs on over the rest of the line, which must not be replaced.
  const isAfterIt = offset > previousNode.offset + 1 && text[offset - 1] === '"';
  const rest = isAfterIt ? '' : (/^[^\s",\]}]*"?/.exec(text.slice(offset))?.[0] ?? '');
  return placeOf(root, path, { ...previousNode, length: offset + rest.length - previousNode.offset });
}

export function placesIn(text: string): ModelPlace[] {
  const root = parseTree(text);
  const within = (node: Node): ModelPlace[] => {
    if (node.type === 'property') return (node.children ?? []).slice(1).flatMap(within);
    const place = root && node.type === 'string' && placeOf(root, getNodePath(node), node);
    return place ? [place] : (node.children ?? []).flatMap(within);
  };
  return root ? within(root) : [];
}
