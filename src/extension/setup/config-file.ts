// Reads and edits the config file for the commands that set Turnout up.
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import writeFileAtomic from 'write-file-atomic';
import { asObject, type Json, type JsonObject } from '../../base/json/value';
import { codeOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import { type ConfigProblem, formatProblem } from '../../config/checks/problem';
import { providersInEnvironment } from '../../config/defaults/environment-providers';
import { decodeConfig } from '../../config/file/decode';
import { setInJsonc } from '../../config/file/edit-jsonc';
import { parseJsonc } from '../../config/file/jsonc';
import { ensureConfigFile } from '../../config/file/starter-config';
import { findPreset } from '../../config/presets';
import { lookUpIn } from '../../config/values/references';
import { askFirst } from '../confirmation';
import { gatewayUrl } from '../secrets/gateway-secrets';
import type { Services } from '../services';

/** The config as it is written, with its references unexpanded. */
export interface WrittenConfig {
  providers: JsonObject;
  agents: JsonObject;
}

export type ConfigChange = [path: string[], value: Json];

/** The file that the running proxy reads, which `turnout serve --config` may have named. */
function configPath({ connection: { status }, home }: Services): string {
  const gateway = gatewayUrl();
  if (gateway) {
    const message = `This window follows the gateway at ${gateway}. Its config is edited on that machine.`;
    throw new UserError('gateway_url', message);
  }
  return status.kind === 'running' ? status.state.config.path : home.configPath;
}

export function ensureConfig(services: Services): string {
  const path = configPath(services);
  if (path === services.home.configPath) ensureConfigFile(services.home);
  return path;
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return Buffer.from('{}');
    throw error;
  }
}

function read(path: string): WrittenConfig & { text: string } {
  const refuse = (problem: ConfigProblem): UserError =>
    new UserError('invalid_config', `Fix the config first. ${formatProblem(path, problem)}`);
  const text = decodeConfig(readBytes(path));
  if (typeof text !== 'string') throw refuse(text);
  const { value, problems } = parseJsonc(text);
  if (problems[0]) throw refuse(problems[0]);
  const { providers, agents } = asObject(value) ?? {};
  return { text, providers: asObject(providers) ?? {}, agents: asObject(agents) ?? {} };
}

/** Throws if the file can't be edited. Called before the first question, so that no answer is wasted. */
export function readWrittenConfig(services: Services): WrittenConfig {
  const { status } = services.connection;
  const written = read(configPath(services));
  const [error] = status.kind === 'running' ? status.state.config.errors : [];
  if (error) throw new UserError('invalid_config', `Fix the config first. ${error}`);
  return written;
}

/** Keeps the comments. False if the user would rather not save the edits that they have open. */
export async function editConfig(services: Services, changes: ConfigChange[]): Promise<boolean> {
  const path = ensureConfig(services);
  if (!(await saveOpenEdits(path))) return false;
  const written = read(path);
  const text = [...foundSetup(services, written), ...changes].reduce(
    (edited, [key, value]) => setInJsonc(edited, key, value),
    written.text,
  );
  await writeFileAtomic(path, text);
  return true;
}

/** With a blank config, Turnout runs on what it found in the environment. The first edit must not end that. */
function foundSetup({ connection: { status } }: Services, written: WrittenConfig): ConfigChange[] {
  const isBlank = Object.keys({ ...written.providers, ...written.agents }).length === 0;
  if (!isBlank || status.kind !== 'running' || !status.state.config.detected) return [];
  // A key that was found beside a base URL must keep that URL.
  const found = providersInEnvironment(lookUpIn(process.env));
  const providers = status.state.providers.flatMap(({ name }): ConfigChange[] => {
    const settings = findPreset(name)?.local ? {} : found.find((one) => one.name === name)?.settings;
    return settings ? [[['providers', name], settings]] : [];
  });
  const agents = status.state.agents.map(({ name, targets }): ConfigChange => {
    const models = targets.map(({ provider, model }) => `${provider}/${model}`);
    return [['agents', name], { models }];
  });
  return [...providers, ...agents];
}

async function saveOpenEdits(path: string): Promise<boolean> {
  const { fsPath } = vscode.Uri.file(path);
  const document = vscode.workspace.textDocuments.find(
    ({ uri, isDirty }) => isDirty && uri.fsPath === fsPath,
  );
  if (!document) return true;
  const detail = 'Turnout is about to add to this file, and you have edits in it.';
  return (await askFirst('Save the config first?', detail, 'Save')) && document.save();
}
