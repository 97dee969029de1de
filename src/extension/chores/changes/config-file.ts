// Reads and writes the config file for the commands that change it.
import { readFileSync, statSync } from 'node:fs';
import { codeOf, messageOf } from '../../../base/thrown';
import { UserError } from '../../../base/user-error';
import { type ConfigProblem, formatProblem, isError } from '../../../config/checks/problem';
import { decodeConfig, encodeLike } from '../../../config/file/decode';
import { parseJsonc } from '../../../config/file/jsonc';
import { replaceIfUnchanged } from '../../../config/file/replace-file';
import { ensureConfigFile } from '../../../config/file/starter-config';
import { parseConfig } from '../../../config/load';
import { lookUpIn } from '../../../config/values/references';
import type { ProxyState } from '../../../server/admin/state-types';
import { Draft } from '../edits/draft';
import { targetName } from '../edits/entries';
import { declareImplied } from '../edits/provider-edits';
import type { BeforeAndAfter, Parts } from './change';

export interface FileEdit extends BeforeAndAfter<string> {
  sideEffects: string[];
}

const MAX_TRIES = 5;
const LONGEST_SAVE_MS = 2000;

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return Buffer.from('');
    throw error;
  }
}

export function gatewayRefusal(url: string): UserError {
  const message = `This window follows the gateway at ${url}. Its config is edited on that machine.`;
  return new UserError('gateway_url', message);
}

export function refusalFor(path: string, problem: ConfigProblem): UserError {
  return new UserError('invalid_config', `Fix the config first. ${formatProblem(path, problem)}`);
}

/** With a blank config, Turnout runs on what it found on this machine. The first edit must not end that. */
function writeDownDetected(draft: Draft, { config, providers, agents }: ProxyState): void {
  const isBlank = draft.keys(['providers']).length + draft.keys(['agents']).length === 0;
  // The found agent comes before any of a workspace.
  const [found] = agents;
  if (!isBlank || !config.detected || !found) return;
  declareImplied(
    draft,
    providers.map(({ name }) => name),
  );
  const listed = found.targets.toSorted((one, other) => (one.position ?? 0) - (other.position ?? 0));
  draft.set(['agents', found.name], { models: listed.map(targetName) });
}

function draftOf(bytes: Buffer, state: ProxyState): Draft {
  const text = decodeConfig(bytes);
  if (typeof text !== 'string') throw refusalFor(state.config.path, text);
  const [problem] = parseJsonc(text).problems;
  if (problem) throw refusalFor(state.config.path, problem);
  const draft = new Draft(text);
  writeDownDetected(draft, state);
  return draft;
}

/** The file that the proxy reads, which `turnout serve --config` may have named. */
export function readConfigFile(state: ProxyState): Draft {
  return draftOf(readBytes(state.config.path), state);
}

function errorsIn(text: string): ConfigProblem[] {
  return parseConfig(Buffer.from(text), lookUpIn(process.env)).problems.filter(isError);
}

function editDraft(draft: Draft, edit: (draft: Draft) => void): FileEdit | undefined {
  const before = draft.text;
  edit(draft);
  if (draft.text === before) return undefined;
  // The proxy may have variables that this window lacks, so an error that was there before proves nothing.
  const known = errorsIn(before).map(({ message }) => message);
  const error = errorsIn(draft.text).find(({ message }) => !known.includes(message));
  if (error) {
    const cause = formatProblem('', { ...error, line: undefined });
    throw new UserError('invalid_config', `That would break the config, so nothing was changed. ${cause}`);
  }
  return { before, after: draft.text, sideEffects: draft.sideEffects };
}

/** What the edit would do now. Throws if it can't be made. */
export function tryFileEdit(state: ProxyState, edit: (draft: Draft) => void): FileEdit | undefined {
  return editDraft(readConfigFile(state), edit);
}

function replace(path: string, bytes: Buffer, text: string): boolean {
  try {
    return replaceIfUnchanged(path, bytes, encodeLike(bytes, text));
  } catch (error) {
    throw new UserError('invalid_config', `Can't write ${path}: ${messageOf(error)}. Make it writable.`);
  }
}

/** A program that saves in place empties the file first. */
function wasJustWritten(path: string): boolean {
  const modifiedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Math.abs(Date.now() - modifiedAt) < LONGEST_SAVE_MS;
}

/** If someone saves the file meanwhile, the edit is made again, to what they saved. */
export function editConfigFile(
  { home }: Pick<Parts, 'home'>,
  state: ProxyState,
  edit: (draft: Draft) => void,
): FileEdit | undefined {
  const { path } = state.config;
  if (path === home.configPath) ensureConfigFile(home);
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const bytes = readBytes(path);
    if (bytes.length === 0 && wasJustWritten(path)) break;
    const edited = editDraft(draftOf(bytes, state), edit);
    if (!edited || replace(path, bytes, edited.after)) return edited;
  }
  throw new UserError('config_changed', `Another program is writing ${path}. Try again.`);
}
