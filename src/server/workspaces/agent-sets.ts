import { type AgentConfig, agentSchema } from '../../config/schema/agent';
import type { Engine } from '../../dispatch/engine';
import type { AgentSet } from '../../routing/agent-set';
import { DEFAULT_WORKSPACE, type Layer } from '../../store/workspaces/workspace';
import type { Workspaces } from '../../store/workspaces/workspaces';
import { RenamedAgents } from './renamed-agents';

/** The agents as one workspace sees them. */
export interface WorkspaceAgentSet {
  agentSet: AgentSet;
  /** The name that `auto` stands for, when one has been chosen. */
  chosen?: string;
}

/** An agent that a newer process on a shared store wrote may make no sense here, and must not stop the others. */
function parseAgents(agents: Layer['agents']): Record<string, AgentConfig> {
  const parsed = Object.entries(agents).map(([name, agent]) => [name, agentSchema.safeParse(agent).data]);
  return Object.fromEntries(parsed.filter(([, agent]) => agent !== undefined));
}

/** Lays each workspace over the config file, and keeps the result until either changes. */
export class WorkspaceAgentSets {
  readonly renamed: RenamedAgents;
  private readonly engine: Engine;
  private readonly workspaces: Workspaces;
  private readonly built = new WeakMap<Layer, WorkspaceAgentSet & { base: AgentSet }>();

  constructor(engine: Engine, workspaces: Workspaces) {
    this.renamed = new RenamedAgents(engine.agentSet.config.agents);
    this.engine = engine;
    this.workspaces = workspaces;
  }

  /** Throws for a workspace that does not exist. */
  of(name: string): WorkspaceAgentSet {
    return this.over(this.workspaces.knownAs(name));
  }

  all(): WorkspaceAgentSet[] {
    return [...this.workspaces.known.values()].map((workspace) => this.over(workspace));
  }

  over(layer: Layer & { name: string }): WorkspaceAgentSet {
    const base = this.engine.agentSet;
    const known = this.built.get(layer);
    if (known?.base === base) return known;
    const { agents, activeAgent } = this.withInherited({
      ...layer,
      activeAgent: this.renamed.choiceOf(layer),
    });
    const agentSet = Object.keys(agents).length === 0 ? base : base.withAgents(parseAgents(agents));
    const fresh = { base, agentSet, chosen: activeAgent ?? undefined };
    this.built.set(layer, fresh);
    return fresh;
  }

  /** With no choice of its own that still exists, it follows `default`'s, even to an agent that only `default` has. */
  private withInherited(layer: Layer & { name: string }): Layer {
    const { name, activeAgent: own, agents } = layer;
    const hasChoice = own !== null && (Object.hasOwn(agents, own) || this.engine.agentSet.agents.has(own));
    const leader = this.workspaces.known.get(DEFAULT_WORKSPACE);
    if (hasChoice || name === DEFAULT_WORKSPACE || !leader) return layer;
    const followed = this.over(leader);
    const activeAgent = followed.agentSet.activeAgent(followed.chosen)?.name ?? null;
    const inherited = Object.entries(leader.agents).filter(([agent]) => agent === activeAgent);
    return { activeAgent, agents: { ...Object.fromEntries(inherited), ...agents } };
  }
}
