// Compares the keys that `connect` wrote with what a settings file holds now.
import type { Json } from '../base/json/value';
import { isLoopback } from '../config/values/loopback';
import type { Assistant } from './assistant';
import type { Draft } from './draft';
import { isSamePath, type KeyPath } from './formats/format';
import type { Receipt } from './receipts';

export interface Expectation {
  /** Absent when it is not known in advance. */
  origin?: string;
  /** Absent when the proxy takes any key. */
  key?: string;
  /** Absent when no proxy runs that could list them. */
  workspaces?: string[];
}

/** Such a value makes the assistant pick Turnout's entry, or run its hook. */
function namesTurnout(value: Json | undefined): boolean {
  return JSON.stringify(value ?? null).includes('turnout');
}

function urlOf(value: Json | undefined): URL | undefined {
  return typeof value === 'string' && URL.canParse(value) ? new URL(value) : undefined;
}

function isSameServer(one: URL, other: URL): boolean {
  const isSameHost =
    one.hostname === other.hostname || (isLoopback(one.hostname) && isLoopback(other.hostname));
  return isSameHost && one.port === other.port && one.protocol === other.protocol;
}

/** Only the origin is ever named, since the rest of an address may hold a key. */
function addressFault(value: Json | undefined, { origin, workspaces }: Expectation): string | undefined {
  const url = urlOf(value);
  if (!url) return "is not Turnout's address";
  if (origin && !isSameServer(url, new URL(origin)))
    return `points at ${url.origin}, but Turnout is at ${origin}`;
  const workspace = /\/w\/([^/]+)/.exec(url.pathname)?.[1];
  const isKnown =
    !workspace || !workspaces || workspaces.some((name) => encodeURIComponent(name) === workspace);
  return isKnown ? undefined : `names the workspace ${workspace}, which is gone`;
}

/** What is wrong with each key that decides where requests go. `only` narrows them down. */
export function keyFaults(
  assistant: Assistant,
  receipt: Receipt,
  settings: Draft,
  expected: Expectation,
  only: (path: KeyPath) => boolean = () => true,
): string[] {
  const faultOf = ({ path, written, secret }: Receipt['keys'][number]): string | undefined => {
    const value = settings.get(path);
    if (isSamePath(path, assistant.addressKey)) {
      return pointsAtThisMachine(assistant, receipt) ? addressFault(value, expected) : undefined;
    }
    if (written === undefined) return value === undefined ? undefined : 'must not be set';
    if (secret && written !== '') {
      const holdsKey = expected.key === undefined || JSON.stringify(value ?? null).includes(expected.key);
      return holdsKey ? undefined : "is not Turnout's key";
    }
    return namesTurnout(written) && !namesTurnout(value) ? 'does not name Turnout' : undefined;
  };
  return receipt.keys
    .filter(({ path }) => only(path))
    .flatMap((key) => {
      const fault = faultOf(key);
      return fault ? [`${key.path.join('.')} in ${settings.path} ${fault}.`] : [];
    });
}

/** False for one that was pointed at a team's gateway, or that stands by on its plan. */
export function pointsAtThisMachine(assistant: Assistant, receipt: Receipt): boolean {
  const written = urlOf(receipt.keys.find(({ path }) => isSamePath(path, assistant.addressKey))?.written);
  const isBackOnPlan = receipt.keys.some((key) => key.secret && key.written === '');
  return !isBackOnPlan && written !== undefined && isLoopback(written.hostname);
}
