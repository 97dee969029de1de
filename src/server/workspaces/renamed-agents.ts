// A workspace names its active agent, so a rename in the file would otherwise send its requests to another.
import { isDeepStrictEqual } from 'node:util';
import { BoundedMap } from '../../base/bounded-map';
import { SECOND } from '../../base/clock';
import { type ConfigProblem, configWarning } from '../../config/checks/problem';
import type { Config } from '../../config/schema/config';
import type { Layer } from '../../store/workspaces/workspace';
import type { Workspaces } from '../../store/workspaces/workspaces';

type Agents = Config['agents'];

const MAX_RENAMES = 200;
const WRITER = { operation: 'Follow an agent that was renamed in the config', author: 'Turnout' };

/** A new agent that equals one that went. Or the only new one, if only one went and they share a model. */
function findRenames(before: Agents, after: Agents): [string, string][] {
  const gone = Object.entries(before).filter(([name]) => !Object.hasOwn(after, name));
  const added = Object.entries(after).filter(([name]) => !Object.hasOwn(before, name));
  return gone.flatMap(([oldName, old]): [string, string][] => {
    const isOneForOne = gone.length === 1 && added.length === 1;
    const [match, second] = added.filter(([, agent]) =>
      isOneForOne
        ? agent.models.some((entry) => old.models.some((other) => isDeepStrictEqual(entry, other)))
        : isDeepStrictEqual(agent, old),
    );
    return match && !second ? [[oldName, match[0]]] : [];
  });
}

export class RenamedAgents {
  private readonly newNames = new BoundedMap<string, string>(MAX_RENAMES);
  private agents: Agents;

  constructor(agents: Agents) {
    this.agents = agents;
  }

  /** Call it before the new agents come into use, so that no request falls between. */
  note(agents: Agents): void {
    for (const [oldName, newName] of findRenames(this.agents, agents)) {
      const older = [...this.newNames].filter(([, name]) => name === oldName).map(([first]) => first);
      for (const name of [...older, oldName]) this.newNames.set(name, newName);
    }
    for (const name of Object.keys(agents)) this.newNames.delete(name);
    this.agents = agents;
  }

  /** The workspace's active agent, by the name that it has now. */
  choiceOf({ activeAgent, agents }: Layer): string | null {
    if (activeAgent === null || Object.hasOwn(agents, activeAgent)) return activeAgent;
    const newName = this.newNames.get(activeAgent);
    return newName !== undefined && Object.hasOwn(this.agents, newName) ? newName : activeAgent;
  }

  /** Makes the new names outlast a restart. A workspace that is busy is tried again at the next reload. */
  async save(workspaces: Workspaces): Promise<void> {
    const stale = [...workspaces.known.values()].filter((one) => this.choiceOf(one) !== one.activeAgent);
    const follow = (current: Layer): Layer => ({
      agents: current.agents,
      activeAgent: this.choiceOf(current),
    });
    const request = { ...WRITER, lifetimeMs: 10 * SECOND };
    await Promise.allSettled(stale.map(({ name }) => workspaces.write(name, request, follow)));
  }
}

/** For a choice that could not be followed, as when the agent was renamed while no proxy ran. */
export function lostChoiceWarnings(chosen: string | undefined, active: string | undefined): ConfigProblem[] {
  if (chosen === undefined || active === undefined || chosen === active) return [];
  const message = `The chosen agent "${chosen}" is gone, so "${active}" answers. Switch to an agent, or bring it back.`;
  return [configWarning(['agents'], message)];
}
