import { homedir } from 'node:os';
import { basename } from 'node:path';
import type { Json } from '../base/json/value';
import type { Home } from '../config/home';
import type { Format, KeyPath } from './formats/format';
import type { Launch, Session } from './launch';

/** What an assistant has to know about Turnout. */
export interface Endpoint {
  /** With no `/v1` and no workspace prefix. */
  origin: string;
  key: string;
  /** The active agent. */
  agent?: string;
  /** Of the active agent's first target, where known. */
  contextWindow?: number;
  maxOutput?: number;
  /** The patterns of the config's `aliases`. */
  aliases?: string[];
  /** Its answers are simulated. */
  isDemo?: boolean;
}

/** A folder whose requests go to a workspace of its own. */
export interface Project {
  folder: string;
  workspace: string;
}

export interface Setting {
  path: KeyPath;
  /** Undefined when there is nothing to say, which leaves the key as the user had it. */
  value: Json | undefined;
  secret?: boolean;
  /** With no value: the key must not be there, and comes back on disconnecting. */
  removes?: boolean;
  /** The value is one entry of the list at that path, beside the user's own. */
  inList?: boolean;
}

export interface SettingsFile {
  path: string;
  /** What a new file starts from. */
  template?: string;
  /** What the user should know about this file. */
  note?: string;
  settings(endpoint: Endpoint): Setting[];
}

/** How an assistant uses the user's plan first, and Turnout from its limit. */
export interface PlanSupport {
  title: string;
  /** In place of the user file's usual ones. */
  settings(endpoint: Endpoint, home: Home): Setting[];
  notes: string[];
  /** Beside the assistant's own. */
  obstacles?(current: Json): string[];
  /** Puts in the home what the settings refer to. */
  prepare?(home: Home): void;
  /** Takes out of the home what it knows of a limit. */
  forget?(home: Home): void;
}

export interface Assistant {
  id: string;
  title: string;
  format: Format;
  /** It reads plain JSON only, though Turnout can edit more. */
  rejectsComments?: boolean;
  /** Where Turnout's URL goes. */
  addressKey: KeyPath;
  /** The entry that describes Turnout. Half of it would be invalid, so it is removed whole. */
  ownSection?: KeyPath;
  userFile(env: NodeJS.ProcessEnv): SettingsFile;
  /** A `.env` that it needs beside its settings. */
  envFile?: Pick<Assistant, 'format' | 'addressKey' | 'userFile'>;
  /** Never holds the key. Absent when the assistant can't be told anything useful by a project. */
  projectFile?(folder: string): SettingsFile;
  /** The files in a folder that can send its requests elsewhere, since they win over the user's own. */
  overridingFiles?(folder: string): string[];
  /** What the user should know, given the user-level settings from before connecting. */
  notes?(before: Json, path: string): string[];
  /** What in those settings, or in this environment, keeps its requests from Turnout. Each names its fix. */
  obstacles?(current: Json, env: NodeJS.ProcessEnv): string[];
  /** What the user should know before disconnecting. */
  partingNotes?: string[];
  plan?: PlanSupport;
  /** For `turnout run`. It must win over the user's settings, whether or not they are connected. */
  launch(session: Session): Launch;
}

export function isEnvFile(path: string): boolean {
  return basename(path) === '.env';
}

/** The assistant as far as one of its files goes. Its `.env` has a format and keys of its own. */
export function forFile(assistant: Assistant, path: string): Assistant {
  const { id, title, launch, envFile } = assistant;
  return envFile && isEnvFile(path) ? { id, title, launch, ...envFile } : assistant;
}

export function userHome(env: NodeJS.ProcessEnv): string {
  return (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir();
}

export function withWorkspace(endpoint: Endpoint, workspace: string | undefined): Endpoint {
  if (workspace === undefined) return endpoint;
  return { ...endpoint, origin: `${endpoint.origin}/w/${encodeURIComponent(workspace)}` };
}

export function needsTurnout(title: string): string {
  return `${title} will need Turnout running: the editor's extension, \`turnout start\` or \`turnout serve\`.`;
}

const ASSUMED_WINDOW = 128_000;
const LARGEST_USEFUL_OUTPUT = 32_000;
const ASSUMED_OUTPUT = 8192;

/** For assistants that need both numbers. They keep the output's room free, so it must be a small share. */
export function limitsOf(endpoint: Endpoint): { context: number; output: number } {
  const context = endpoint.contextWindow ?? ASSUMED_WINDOW;
  const output = Math.min(
    endpoint.maxOutput ?? ASSUMED_OUTPUT,
    LARGEST_USEFUL_OUTPUT,
    Math.ceil(context / 4),
  );
  return { context, output };
}
