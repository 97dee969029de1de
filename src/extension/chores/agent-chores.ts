import { askAgentName } from '../setup/ask-name';
import { confirm } from '../wizard/questions';
import { changeAgent, deleting, renaming } from './changes/agent-changes';
import type { Setup } from './changes/setup';
import { sideEffectsOf } from './changes/side-effects';
import { type Chore, type ChoreContext, withUndoButton } from './chore';
import * as edits from './edits/agent-edits';
import type { Draft } from './edits/draft';
import { askAgent } from './subjects';

export async function renameAgent(context: ChoreContext): Promise<Chore> {
  const { setup, wizard } = context;
  const agent = await askAgent(context, 'Rename Agent');
  const name = await askAgentName(wizard, {
    title: `Rename Agent: ${agent}`,
    prompt: 'Its new name. A client that asks for the agent by name must be told the new one.',
    suggestion: agent,
    taken: setup.allAgents.filter((other) => other !== agent),
  });
  return { change: name === agent ? { summary: '' } : renaming(setup, agent, name) };
}

export async function duplicateAgent(context: ChoreContext): Promise<Chore> {
  const { setup, wizard } = context;
  const agent = await askAgent(context, 'Duplicate Agent');
  const name = await askAgentName(wizard, {
    title: `Duplicate Agent: ${agent}`,
    prompt: 'A name for the copy.',
    suggestion: agent,
    taken: setup.allAgents,
  });
  const edit = (draft: Draft): void => edits.duplicateAgent(draft, agent, name);
  return { change: changeAgent(setup, agent, `Copied ${agent} to ${name}.`, edit) };
}

function describeSuccession(setup: Setup, agent: string): string[] {
  const hidesAnother =
    setup.workspaceOf(agent) !== undefined && setup.hasFile && setup.file().keys(['agents']).includes(agent);
  if (hidesAnother) return ["The config file's agent of that name takes its place."];
  if (agent !== setup.state.active_agent) return [];
  const isLast = setup.agents.length === 1;
  return [`It is the active agent. Requests for "auto" will ${isLast ? 'fail' : 'go to the default agent'}.`];
}

export async function deleteAgent(context: ChoreContext): Promise<Chore> {
  const { setup, wizard } = context;
  const agent = await askAgent(context, 'Delete Agent');
  const change = deleting(setup, agent);
  const lines = [...describeSuccession(setup, agent), ...sideEffectsOf(setup, change), 'You can undo this.'];
  await confirm(wizard, `Delete the agent ${agent}?`, lines.join('\n'), 'Delete');
  return withUndoButton(change);
}
