import { SECOND } from '../../base/clock';
import { VERSION } from '../../base/version';
import type { AgentState, ProxyState, TargetState } from '../../server/admin/state-types';
import { columns } from '../columns';
import { type Command, print, requireProxy, WORKSPACE_OPTION } from '../command';

function targetRow(target: TargetState): string[] {
  const { provider, model, state, available, retry_at: retryAt, median_latency_ms: latency } = target;
  const secondsLeft = retryAt && Math.max(0, Math.ceil((Date.parse(retryAt) - Date.now()) / SECOND));
  const word = state === 'closed' && !available ? 'unavailable' : state;
  return [
    provider ? `${provider}/${model}` : model,
    retryAt ? `${word} for ${secondsLeft} s` : word,
    latency === undefined ? '' : `${Math.round(latency)} ms`,
    target.reason ?? '',
  ];
}

function agentLines(
  { name, strategy, condition, serving, targets }: AgentState,
  isActive: boolean,
): string[] {
  const conditions = { ok: 'all well', fallback: `running on ${serving}`, down: 'all targets are down' };
  const heading = `${isActive ? '*' : ' '} ${name} (${isActive ? 'active, ' : ''}${strategy}): ${conditions[condition]}`;
  return ['', heading, ...columns(targets.map(targetRow), '    ')];
}

function notices({
  version,
  workspace: { lock },
  config,
  store_problem: storeProblem,
}: ProxyState): string[] {
  const all = [
    version !== VERSION &&
      `The proxy is version ${version} and this command is ${VERSION}. Restart it to update it.`,
    lock && `The workspace is locked by ${lock.locked_by} for "${lock.operation}" until ${lock.expires_at}.`,
    ...config.errors.map((error) => `The last good config is in use. ${error}`),
    storeProblem,
  ];
  return all.filter((notice) => typeof notice === 'string');
}

export const status: Command = {
  name: 'status',
  help: 'Show the agents and their breakers',
  options: { ...WORKSPACE_OPTION, json: { help: 'Print the whole state as JSON' } },
  async run(invocation) {
    const state = await (await requireProxy(invocation)).state(invocation.text('workspace'));
    const heading = `Turnout ${state.version} at ${state.url}, workspace ${state.workspace.name}`;
    const agents = state.agents.flatMap((agent) => agentLines(agent, agent.name === state.active_agent));
    print(
      invocation.isSet('json')
        ? JSON.stringify(state, null, 2)
        : [heading, ...notices(state), ...agents].join('\n'),
    );
    return 0;
  },
};
