import { isError } from '../../../config/checks/problem';
import type { ProxyState } from '../../../server/admin/state-types';
import { DEFAULT_WORKSPACE } from '../../../store/workspaces/workspace';
import { Draft } from '../edits/draft';
import type { ListedTarget } from '../edits/entries';
import type { Parts } from './change';
import { gatewayRefusal, readConfigFile, refusalFor } from './config-file';
import { readLayers } from './workspace-layers';

/** What there is to change, as a chore begins. It serves to ask the questions, and is never written. */
export class Setup {
  constructor(
    readonly state: ProxyState,
    private readonly listed: Record<string, ListedTarget[]>,
    readonly layers: Map<string, Draft>,
    /** Absent on a gateway, whose file is on another machine. */
    private readonly written: Draft | undefined,
  ) {}

  get hasFile(): boolean {
    return this.written !== undefined;
  }

  requireFile(): void {
    if (!this.hasFile) throw gatewayRefusal(this.state.url);
  }

  /** A copy, on which an edit can be tried. */
  file(): Draft {
    this.requireFile();
    return new Draft(this.written?.text ?? '');
  }

  /** None while the simulated ones stand in. */
  get providers(): string[] {
    return this.state.config.demo ? [] : this.state.providers.map(({ name }) => name);
  }

  /** Those that this window shows, without one that only stands in. */
  get agents(): string[] {
    const names = this.state.agents.map(({ name }) => name);
    const { demo, implied_agent } = this.state.config;
    return demo || implied_agent ? names.filter((name) => this.workspaceOf(name) !== undefined) : names;
  }

  /** In the file or in any workspace. */
  get allAgents(): string[] {
    return [...this.agents, ...[...this.layers.values()].flatMap((layer) => layer.keys(['agents']))];
  }

  targetsOf(agent: string): ListedTarget[] {
    return Object.hasOwn(this.listed, agent) ? (this.listed[agent] ?? []) : [];
  }

  /** The workspace that holds the agent which this window shows. Nothing when the file does. */
  workspaceOf(agent: string): string | undefined {
    const { name } = this.state.workspace;
    const has = (workspace: string): boolean =>
      this.layers.get(workspace)?.get(['agents', agent]) !== undefined;
    if (has(name)) return name;
    const hasChosenIt = this.layers.get(name)?.nameAt(['active_agent']) === agent;
    const isFollowed = this.state.active_agent === agent && !hasChosenIt;
    return isFollowed && has(DEFAULT_WORKSPACE) ? DEFAULT_WORKSPACE : undefined;
  }

  /** A copy of the file or the workspace that holds the agent. */
  holderOf(agent: string): Draft {
    const layer = this.layers.get(this.workspaceOf(agent) ?? '');
    return layer ? new Draft(layer.text) : this.file();
  }
}

/** Throws if the file is broken. Called before the first question, so that no answer is wasted. */
export async function readSetup({ connection }: Pick<Parts, 'connection'>): Promise<Setup> {
  const admin = await connection.admin();
  const isLocal = connection.localAdmin !== undefined;
  if (isLocal) await admin.reloadConfig();
  const [state, { agents }, layers] = await Promise.all([
    connection.state(),
    admin.health(connection.workspace.name),
    readLayers(admin),
  ]);
  const error = state.config.problems.find(isError);
  if (isLocal && error) throw refusalFor(state.config.path, error);
  return new Setup(state, agents, layers, isLocal ? readConfigFile(state) : undefined);
}
