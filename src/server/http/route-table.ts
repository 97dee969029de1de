import { invalidRequest } from '../../protocols/client-error';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import type { Route } from './route';

export interface Address {
  /** From a `/k/{key}` prefix. */
  key?: string;
  workspace: string;
  path: string;
  search: string;
}

export interface Match {
  route: Route;
  params: Record<string, string>;
}

const ADDRESS = /^(?:\/+k\/([^/?]+))?(?:\/+w\/([^/?]+))?\/*([^?]*)(.*)$/s;

export function decodeSegment(segment: string): string {
  try {
    const decoded = decodeURIComponent(segment).normalize();
    if (!decoded.includes('\0')) return decoded;
  } catch {
    // The same message serves both faults.
  }
  throw invalidRequest('The path holds a broken % escape. Write a literal % as %25.');
}

export function parseAddress(url: string): Address {
  const [, key, workspace, path = '', search = ''] = ADDRESS.exec(url) ?? [];
  return {
    key: key && decodeSegment(key),
    workspace: workspace ? decodeSegment(workspace) : DEFAULT_WORKSPACE,
    path: `/${path}`,
    search,
  };
}

/** Also of an address that `parseAddress` refuses. */
export function pathOf(url: string): string {
  return `/${ADDRESS.exec(url)?.[3] ?? ''}`;
}

function compile({ path }: Route): RegExp {
  const pattern = path
    .replaceAll('.', '\\.')
    .replace(/\*(\w+)/, '(?<$1>.*)')
    .replace(/(?<=\/):(\w+)/g, '(?<$1>[^/]+)')
    // Clients disagree on whether a base URL ends in /v1, and some end theirs in a slash.
    .replace(/^\/v1(?=\/)|^(?=\/api\/)/, '(?:/+v1)*/*')
    .replace(/^\/v1beta/, '(?:/+v1(?:alpha|beta)?)*/*');
  return new RegExp(`^${pattern}/?$`);
}

export class RouteTable {
  private readonly entries: { route: Route; pattern: RegExp }[];

  constructor(routes: Route[]) {
    this.entries = routes.map((route) => ({ route, pattern: compile(route) }));
  }

  find(method: string, path: string): Match | undefined {
    const asked = method === 'HEAD' ? 'GET' : method;
    for (const { route, pattern } of this.entries) {
      const found = route.method === asked || route.method === '*' ? pattern.exec(path) : null;
      if (!found) continue;
      if (!found.groups) return { route, params: {} };
      const params = Object.entries(found.groups).map(([name, value]) => [
        name,
        route.path.includes(`*${name}`) ? value : decodeSegment(value),
      ]);
      return { route, params: Object.fromEntries(params) };
    }
    return undefined;
  }

  /** The routes at this path, whatever their methods. */
  at(path: string): Route[] {
    return this.entries.filter(({ pattern }) => pattern.test(path)).map(({ route }) => route);
  }
}
