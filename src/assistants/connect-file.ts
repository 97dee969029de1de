import type { Json } from '../base/json/value';
import { isSameLocation } from '../base/same-location';
import {
  type Assistant,
  type Endpoint,
  type Project,
  type Setting,
  type SettingsFile,
  withWorkspace,
} from './assistant';
import { Draft } from './draft';
import type { FileEdit } from './file-edit';
import { ignoredFile, obstaclesTo } from './notes';
import type { Machine } from './proposal';
import { loadReceipts } from './receipts';
import { writeKeys } from './write-keys';

interface Connecting {
  assistant: Assistant;
  file: SettingsFile;
  endpoint: Endpoint;
  project?: Project;
  usesPlan?: boolean;
}

export function settingsFor(
  { home }: Machine,
  { assistant, file, endpoint, project, usesPlan }: Connecting,
): Setting[] {
  if (usesPlan && assistant.plan) return assistant.plan.settings(endpoint, home);
  return file.settings(withWorkspace(endpoint, project?.workspace));
}

export function connectFile(machine: Machine, connecting: Connecting): FileEdit {
  const { file } = connecting;
  const earlier = loadReceipts(machine.home).find(({ path }) => isSameLocation(path, file.path));
  const settings = settingsFor(machine, connecting);
  // A receipt is filed under its path as it was first spelt.
  const path = earlier?.path ?? file.path;
  return writeKeys({ ...connecting, file: { ...file, path }, settings, earlier, purpose: 'connect' });
}

export function fileNotes({ env }: Machine, assistant: Assistant, edit: FileEdit): string[] {
  const { path, before = '', after = '', receipt } = edit;
  const parse = (text: string): Json => new Draft(path, assistant.format, text).get([]) ?? {};
  return [
    ...obstaclesTo(assistant, parse(after), env, receipt?.usesPlan),
    ...ignoredFile(assistant, path, after),
    ...(assistant.notes?.(parse(before), path) ?? []),
  ];
}
