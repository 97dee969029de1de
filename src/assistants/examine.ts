// Whether a connected assistant would reach Turnout, going by its files as they are now.
import { isSameLocation } from '../base/same-location';
import { UserError } from '../base/user-error';
import { type Assistant, forFile, isEnvFile } from './assistant';
import { Draft, readSettingsText } from './draft';
import { type Expectation, keyFaults } from './key-faults';
import { ignoredFile, obstaclesTo } from './notes';
import type { Machine } from './proposal';
import { loadReceipts, type Receipt } from './receipts';

function readSettings(assistant: Assistant, path: string): Draft | undefined {
  const text = readSettingsText(path);
  return text === undefined ? undefined : new Draft(path, assistant.format, text);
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
