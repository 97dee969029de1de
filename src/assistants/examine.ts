// Whether a connected assistant would reach Turnout, going by its files as they are now.
import type { Json } from '../base/json/value';
import { isSameLocation } from '../base/same-location';
import { UserError } from '../base/user-error';
import { isLoopback } from '../config/values/loopback';
import { type Assistant, forFile, isEnvFile } from './assistant';
import { Draft, readSettingsText } from './draft';
import { isSamePath, type KeyPath } from './formats/format';
import { ignoredFile, obstaclesTo } from './notes';
import type { Machine } from './plan';
import { loadReceipts, type Receipt } from './receipts';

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

function readSettings(assistant: Assistant, path: string): Draft | undefined {
  const text = readSettingsText(path);
  return text === undefined ? undefined : new Draft(path, assistant.format, text);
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
function keyFaults(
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

function connectCommand({ assistant, project, usesPlan }: Receipt): string {
  const command = `turnout connect ${assistant}${usesPlan ? ' --plan' : ''}`;
  return project ? `\`${command} --workspace ${project.workspace}\` in ${project.folder}` : `\`${command}\``;
}

function faultsOfFile(
  machine: Machine,
  assistant: Assistant,
  receipt: Receipt,
  expected: Expectation,
): string[] {
  const fix = `Run ${connectCommand(receipt)}.`;
  const settings = readSettings(assistant, receipt.path);
  if (!settings) return [`${receipt.path} is gone. ${fix}`];

  const changed = keyFaults(assistant, receipt, settings, expected);
  const obstacles = receipt.project
    ? []
    : obstaclesTo(assistant, settings.get([]) ?? {}, machine.env, receipt.usesPlan);
  return [
    ...(changed.length > 0 ? [`${changed.join(' ')} ${fix}`] : []),
    ...obstacles.map((obstacle) => `${receipt.path}: ${obstacle}`),
    ...ignoredFile(assistant, receipt.path, settings.text),
  ];
}

/** A folder's own settings win over the user's. */
function faultsOfFolder(
  assistant: Assistant,
  receipts: Receipt[],
  folder: string,
  expected: Expectation,
): string[] {
  const own = receipts.find(({ project, path }) => !project && !isEnvFile(path));
  const paths = assistant.overridingFiles?.(folder) ?? [];
  if (!own || receipts.some(({ project }) => isSameLocation(project?.folder, folder))) return [];
  return paths
    .filter((path) => !isSameLocation(path, own.path))
    .flatMap((path) => readSettings(assistant, path) ?? [])
    .flatMap((settings) =>
      keyFaults(assistant, own, settings, expected, (key) => settings.get(key) !== undefined),
    )
    .map((fault) => `${fault} It wins in this folder, so remove it there.`);
}

function faultsOrRefusal(findFaults: () => string[]): string[] {
  try {
    return findFaults();
  } catch (error) {
    if (error instanceof UserError) return [error.message];
    throw error;
  }
}

/** Each fault names its fix. `receipts` are this assistant's, and `folder` is where it would be started. */
export function examineAssistant(
  machine: Machine,
  assistant: Assistant,
  receipts: Receipt[],
  folder: string,
  expected: Expectation,
): string[] {
  const faults = [
    ...receipts.flatMap((receipt) =>
      faultsOrRefusal(() => faultsOfFile(machine, forFile(assistant, receipt.path), receipt, expected)),
    ),
    ...faultsOrRefusal(() => faultsOfFolder(assistant, receipts, folder, expected)),
  ];
  const { path } = assistant.userFile(machine.env);
  const [first] = receipts;
  if (first && !receipts.some((receipt) => isSameLocation(receipt.path, path))) {
    const fix = `Run ${connectCommand({ ...first, project: undefined })} here.`;
    faults.push(`In this terminal it reads ${path}, which is not connected. ${fix}`);
  }
  return faults;
}

/** What still keeps an assistant that was just connected from Turnout. */
export function remainingFaults(
  machine: Machine,
  assistant: Assistant,
  folder: string,
  expected: Expectation,
): string[] {
  const receipts = loadReceipts(machine.home).filter((receipt) => receipt.assistant === assistant.id);
  return examineAssistant(machine, assistant, receipts, folder, expected);
}
