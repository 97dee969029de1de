// Works out what connecting or disconnecting would change. Nothing here writes: see `applyProposal`.
import { resolve } from 'node:path';
import { isSameLocation } from '../base/same-location';
import { UserError } from '../base/user-error';
import type { Home } from '../config/home';
import { type Endpoint, forFile, isEnvFile, type Project } from './assistant';
import { connectFile, fileNotes } from './connect-file';
import type { FileEdit } from './file-edit';
import { ignoredFile, notesOnKeys, notesOnPlan } from './notes';
import { loadReceipts } from './receipts';
import { ASSISTANTS, findAssistant } from './registry';
import { undoKeys } from './undo-keys';

/** Turnout's home, and the variables that say where each assistant keeps its settings. */
export interface Machine {
  home: Home;
  env: NodeJS.ProcessEnv;
}

export interface Proposal {
  title: string;
  edits: FileEdit[];
  notes: string[];
  /** Steps in Turnout's own home, which the edits need or leave due. */
  before?(): void;
  after?(): void;
}

export interface Connection {
  assistant: string;
  title: string;
  path: string;
  project?: Project;
  /** The user's plan answers first. */
  usesPlan?: boolean;
}

export function proposeConnect(machine: Machine, id: string, endpoint: Endpoint): Proposal {
  const assistant = findAssistant(id);
  const edit = connectFile(machine, { assistant, file: assistant.userFile(machine.env), endpoint });
  const notes = [...fileNotes(machine, assistant, edit), ...notesOnKeys(assistant, endpoint)];
  const file = assistant.envFile?.userFile(machine.env);
  const envEdit = file && connectFile(machine, { assistant: forFile(assistant, file.path), file, endpoint });
  return {
    title: assistant.title,
    edits: envEdit ? [edit, envEdit] : [edit],
    notes,
    after: () => assistant.plan?.forget?.(machine.home),
  };
}

/** Its projects are disconnected, since their settings would take the plan's place, or send its sign-in to Turnout. */
export function proposePlanFirst(machine: Machine, id: string, endpoint: Endpoint): Proposal {
  const assistant = findAssistant(id);
  const { title, plan } = assistant;
  if (!plan) throw noPlanError(title);
  const edit = connectFile(machine, {
    assistant,
    file: assistant.userFile(machine.env),
    endpoint,
    usesPlan: true,
  });
  const projects = loadReceipts(machine.home).filter(
    (receipt) => receipt.assistant === id && receipt.project,
  );
  return {
    title,
    edits: [...projects.map((receipt) => undoKeys(assistant, receipt)), edit],
    notes: [...fileNotes(machine, assistant, edit), ...notesOnPlan(plan, endpoint)],
    before: () => plan.prepare?.(machine.home),
    after: () => plan.forget?.(machine.home),
  };
}

export function noPlanError(title: string): UserError {
  const ids = ASSISTANTS.filter(({ plan }) => plan).map(({ id }) => id);
  return new UserError(
    'no_plan',
    `${title} can't use a plan through Turnout. --plan is for ${ids.join(' and ')}.`,
  );
}

/**
 * A project's settings never hold the key, so the proposal also connects the user's own where they are not yet.
 * `endpoints.project` has the limits of the workspace's agent, and the same origin as `endpoints.user`.
 */
export function proposeConnectProject(
  machine: Machine,
  id: string,
  { folder, workspace }: Project,
  endpoints: { user: Endpoint; project: Endpoint },
): Proposal {
  const assistant = findAssistant(id);
  const project = { folder: resolve(folder), workspace };
  const file = assistant.projectFile?.(project.folder);
  if (!file) {
    const cause = `${assistant.title} takes no server address from a project's settings.`;
    const fix = 'Connect it without a workspace, and pick the agent by giving its name as the model.';
    throw new UserError('no_project_settings', `${cause} ${fix}`);
  }
  const userFile = assistant.userFile(machine.env);
  if (isSameLocation(userFile.path, file.path)) {
    throw new UserError(
      'no_project_settings',
      `${file.path} is not a project's file. Use a project's folder.`,
    );
  }

  const wasConnected = loadReceipts(machine.home).some(({ path }) => isSameLocation(path, userFile.path));
  const forUser = proposeConnect(machine, id, endpoints.user);
  const edit = connectFile(machine, { assistant, file, endpoint: endpoints.project, project });
  const notes = [
    ...(wasConnected
      ? []
      : [`The key goes in your own settings, so ${assistant.title} will use Turnout in other folders too.`]),
    ...(file.note ? [file.note] : []),
    ...forUser.edits.flatMap((own) => fileNotes(machine, forFile(assistant, own.path), own)),
    ...ignoredFile(assistant, edit.path, edit.after ?? ''),
    ...notesOnKeys(assistant, endpoints.project),
  ];
  return { ...forUser, edits: [...forUser.edits, edit], notes };
}

/** With a folder, that project alone. Without, its projects too: they would be left with no key. */
export function proposeDisconnect(machine: Machine, id: string, folder?: string): Proposal {
  const assistant = findAssistant(id);
  const edits = loadReceipts(machine.home)
    .filter((receipt) => receipt.assistant === id)
    .filter((receipt) => folder === undefined || isSameLocation(receipt.project?.folder, resolve(folder)))
    .map((receipt) => undoKeys(forFile(assistant, receipt.path), receipt));
  if (folder !== undefined) return { title: assistant.title, edits, notes: [] };
  const after = (): void => assistant.plan?.forget?.(machine.home);
  return { title: assistant.title, edits, notes: assistant.partingNotes ?? [], after };
}

export function listConnections(machine: Machine): Connection[] {
  const receipts = loadReceipts(machine.home);
  return ASSISTANTS.flatMap(({ id, title }) =>
    receipts
      .filter((receipt) => receipt.assistant === id && !isEnvFile(receipt.path))
      .map(({ path, project, usesPlan }) => ({ assistant: id, title, path, project, usesPlan })),
  );
}
