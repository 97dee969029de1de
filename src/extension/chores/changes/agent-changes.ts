// The changes to an agent, wherever it is kept and whatever names it.
import { deleteAgent, redirectAgent, renameAgent } from '../edits/agent-edits';
import type { Draft } from '../edits/draft';
import type { Change } from './change';
import type { Setup } from './setup';

/** Edits the file or the workspace that holds the agent. */
export function changeAgent(
  setup: Setup,
  agent: string,
  summary: string,
  edit: (draft: Draft) => void,
): Change {
  const holder = setup.workspaceOf(agent);
  if (holder === undefined) return { summary, file: edit };
  return { summary, workspace: (draft, name) => (name === holder ? edit(draft) : undefined) };
}

/** Makes an edit that ends the agent's name, and has all that used the name use the new one, or nothing. */
function endName(
  setup: Setup,
  agent: string,
  newName: string | undefined,
  edit: (draft: Draft) => void,
): Omit<Change, 'summary'> {
  const holder = setup.workspaceOf(agent);
  const has = (draft: Draft): boolean => draft.get(['agents', agent]) !== undefined;
  if (holder === undefined) {
    return {
      file(draft: Draft): void {
        edit(draft);
        redirectAgent(draft, agent, newName);
      },
      workspace: (draft) => (has(draft) ? undefined : redirectAgent(draft, agent, newName)),
    };
  }

  const isInFile = setup.hasFile && has(setup.file());
  const isElsewhere = isInFile || [...setup.layers.values()].filter(has).length > 1;
  return {
    file: setup.hasFile && !isElsewhere ? (draft) => redirectAgent(draft, agent, newName) : undefined,
    workspace(draft: Draft, name: string): void {
      if (name !== holder) return;
      edit(draft);
      // The file's agent of that name, which this one hid, stays the active one.
      if (newName !== undefined || !isInFile) redirectAgent(draft, agent, newName);
      // It may be active only because the file's default has its name.
      if (newName !== undefined && isInFile && setup.state.active_agent === agent)
        draft.set(['active_agent'], newName);
    },
  };
}

export function renaming(setup: Setup, agent: string, name: string): Change {
  const edits = endName(setup, agent, name, (draft) => renameAgent(draft, agent, name));
  return { summary: `Renamed ${agent} to ${name}.`, ...edits };
}

export function deleting(setup: Setup, agent: string): Change {
  const edits = endName(setup, agent, undefined, (draft) => deleteAgent(draft, agent));
  return { summary: `Deleted the agent ${agent}.`, ...edits };
}
