// Works out what connecting, updating or disconnecting would change. Nothing here writes: see `applyPlan`.
import { resolve } from 'node:path';
import { UserError } from '../base/user-error';
import type { Home } from '../config/home';
import { type Assistant, type Endpoint, limitsOf, needsTurnout, type Project } from './assistant';
import { Draft } from './draft';
import type { FileEdit } from './file-edit';
import { isSamePath } from './formats/format';
import { loadReceipts, type Receipt } from './receipts';
import { ASSISTANTS, findAssistant } from './registry';
import { undoKeys } from './undo-keys';
import { writeKeys } from './write-keys';

/** Turnout's home, and the variables that say where each assistant keeps its settings. */
export interface Machine {
  home: Home;
  env: NodeJS.ProcessEnv;
}

export interface Plan {
  title: string;
  edits: FileEdit[];
  notes: string[];
}

/** The endpoint with the limits of that workspace's active agent; of `default`'s when none is named. */
export type EndpointFor = (workspace: string | undefined) => Endpoint | undefined;

export interface Connection {
  assistant: string;
  title: string;
  path: string;
  project?: Project;
  /** The user's plan answers first. */
  usesPlan?: boolean;
}

function isPlainJson(text: string): boolean {
  try {
    JSON.parse(text.trim());
    return true;
  } catch {
    return false;
  }
}

/** A warning, if the assistant would pass over a file with this text. */
export function ignoredFile({ title, rejectsComments }: Assistant, path: string, text: string): string[] {
  if (!rejectsComments || isPlainJson(text)) return [];
  return [`${title} ignores ${path} while it has comments or trailing commas. Remove them.`];
}

function connectionNotes(assistant: Assistant, endpoint: Endpoint, edits: FileEdit[]): string[] {
  const { title } = assistant;
  const notes = edits.flatMap(({ path, after = '' }) => ignoredFile(assistant, path, after));
  notes.push(needsTurnout(title));
  if (endpoint.contextWindow === undefined) {
    const assumed = limitsOf(endpoint).context.toLocaleString('en-US');
    notes.push(`The context window is not known, so ${assumed} is assumed. Set "max_context" on the target.`);
  }
  return notes;
}

export function planConnect(machine: Machine, id: string, endpoint: Endpoint): Plan {
  const assistant = findAssistant(id);
  const file = assistant.userFile(machine.env);
  const earlier = loadReceipts(machine.home).find((receipt) => receipt.path === file.path);
  const edit = writeKeys({ assistant, file, endpoint, earlier, keepUserEdits: false });
  const settings = new Draft(file.path, assistant.format, edit.after ?? '').get([]) ?? {};
  const notes = [
    ...(assistant.obstacles?.(settings, machine.env) ?? []),
    ...(assistant.notes?.(settings, file.path) ?? []),
    ...connectionNotes(assistant, endpoint, [edit]),
  ];
  return { title: assistant.title, edits: [edit], notes };
}

/**
 * A project's settings never hold the key, so the plan also connects the user's own where they are not yet.
 * `endpoints.project` has the limits of the workspace's agent, and the same origin as `endpoints.user`.
 */
export function planConnectProject(
  machine: Machine,
  id: string,
  { folder, workspace }: Project,
  endpoints: { user: Endpoint; project: Endpoint },
): Plan {
  const assistant = findAssistant(id);
  const project = { folder: resolve(folder), workspace };
  const file = assistant.projectFile?.(project.folder);
  if (!file) {
    const cause = `${assistant.title} takes no server address from a project's settings.`;
    const fix = 'Connect it without a workspace, and pick the agent by giving its name as the model.';
    throw new UserError('no_project_settings', `${cause} ${fix}`);
  }
  const userFile = assistant.userFile(machine.env);
  if (userFile.path === file.path) {
    throw new UserError(
      'no_project_settings',
      `${file.path} is not a project's file. Use a project's folder.`,
    );
  }

  const receipts = loadReceipts(machine.home);
  const receiptOf = (path: string): Receipt | undefined => receipts.find((receipt) => receipt.path === path);
  const forUser = { assistant, file: userFile, endpoint: endpoints.user, earlier: receiptOf(userFile.path) };
  const forProject = { assistant, file, endpoint: endpoints.project, project, earlier: receiptOf(file.path) };
  const edits = [forUser, forProject].map((request) => writeKeys({ ...request, keepUserEdits: false }));
  const notes = connectionNotes(assistant, endpoints.project, edits);
  if (file.note) notes.unshift(file.note);
  if (!forUser.earlier) {
    notes.unshift(
      `The key goes in your own settings, so ${assistant.title} will use Turnout in other folders too.`,
    );
  }
  return { title: assistant.title, edits, notes };
}

/** With a folder, that project alone. Without, its projects too: they would be left with no key. */
export function planDisconnect(machine: Machine, id: string, folder?: string): Plan {
  const assistant = findAssistant(id);
  const edits = loadReceipts(machine.home)
    .filter((receipt) => receipt.assistant === id)
    .filter((receipt) => folder === undefined || receipt.project?.folder === resolve(folder))
    .map((receipt) => undoKeys(assistant, receipt));
  return { title: assistant.title, edits, notes: [] };
}

export function listConnections(machine: Machine): Connection[] {
  const receipts = loadReceipts(machine.home);
  return ASSISTANTS.flatMap(({ id, title }) =>
    receipts
      .filter((receipt) => receipt.assistant === id)
      .map(({ path, project, usesPlan }) => ({ assistant: id, title, path, project, usesPlan })),
  );
}

function updateOf(
  machine: Machine,
  assistant: Assistant,
  earlier: Receipt,
  endpointFor: EndpointFor,
): FileEdit[] {
  const { path, project } = earlier;
  const endpoint = endpointFor(project?.workspace);
  const file = project ? assistant.projectFile?.(project.folder) : assistant.userFile(machine.env);
  if (!endpoint || !file) return [];
  try {
    const edit = writeKeys({
      assistant,
      file: { ...file, path },
      endpoint,
      project,
      earlier,
      keepUserEdits: true,
    });
    // A new key must not follow an address that the user has changed to some other server.
    const isPointedElsewhere = edit.kept.some((key) => isSamePath(key, assistant.addressKey));
    return edit.before !== undefined && edit.changes.length > 0 && !isPointedElsewhere ? [edit] : [];
  } catch (error) {
    // Nobody asked about this file, and it may be in the middle of an edit.
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** A plan for each connected assistant whose address, key or limits are out of date. */
export function planUpdates(machine: Machine, endpointFor: EndpointFor): Plan[] {
  const receipts = loadReceipts(machine.home);
  return ASSISTANTS.flatMap((assistant) => {
    const edits = receipts
      .filter((receipt) => receipt.assistant === assistant.id)
      .flatMap((receipt) => updateOf(machine, assistant, receipt, endpointFor));
    return edits.length === 0 ? [] : [{ title: assistant.title, edits, notes: [] }];
  });
}
