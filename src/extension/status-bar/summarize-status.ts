import { activeAgentOf, describeAnswering } from '../../admin-client/words/agent-words';
import { describePlan } from '../../admin-client/words/plan-words';
import { VERSION } from '../../base/version';
import type { ProxyState } from '../../server/admin/state-types';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import { shortText } from '../plain-text';
import { FIX_TITLES, fixesFor } from '../problem-fixes';
import type { ProxyStatus, Role } from '../proxy/proxy-status';
import { describeLease } from '../workspaces/describe-lease';
import { describeChain } from './describe-chain';
import { headlineOf } from './headline';

const MAX_TOOLTIP_LINE = 300;
const MAX_ERRORS = 3;
/** Every write takes the lease for a moment, which is not worth a flicker. */
const BRIEF_LEASE_MS = 1000;

const PLACES: Record<Role, string> = {
  owner: 'this window',
  follower: 'another window or a terminal',
  gateway: 'the gateway',
};

export interface StatusSummary {
  icon: string;
  label: string;
  /** Plain text, never Markdown: it quotes providers. */
  tooltip: string;
  command: string;
  /** No request can be answered. */
  isFailing: boolean;
}

export function summarizeStatus(status: ProxyStatus, now: number): StatusSummary {
  switch (status.kind) {
    case 'starting':
      return {
        icon: 'loading~spin',
        label: 'Turnout',
        tooltip: 'The proxy is starting.',
        command: 'turnout.showLog',
        isFailing: false,
      };
    case 'stopped': {
      const [command = 'turnout.showLog'] = fixesFor(status.problem);
      return {
        icon: 'debug-disconnect',
        label: `Turnout: ${status.problem.code === 'proxy_silent' ? 'not answering' : 'stopped'}`,
        tooltip: joinLines([...status.problem.message.split('\n'), `Click: ${FIX_TITLES[command]}`]),
        command,
        isFailing: true,
      };
    }
    case 'running':
      return summarizeRunning(status.state, status.role, now);
  }
}

function summarizeRunning(state: ProxyState, role: Role, now: number): StatusSummary {
  const agent = activeAgentOf(state);
  if (!agent) {
    return {
      icon: 'circle-large',
      label: 'Turnout: no agent',
      tooltip: joinLines(['There is no agent yet.', ...describeProxy(state, role), 'Click: New Agent']),
      command: 'turnout.newAgent',
      isFailing: false,
    };
  }
  const { name, lock } = state.workspace;
  const lease = lock && now - Date.parse(lock.acquired_at) >= BRIEF_LEASE_MS ? lock : undefined;
  const { icon, parts } = headlineOf(state, agent, now);
  return {
    icon,
    label: `Turnout: ${parts.join(' · ')}${lease ? ' · locked' : ''}`,
    tooltip: joinLines([
      `Agent ${agent.name}: ${describeAnswering(agent, now)}`,
      ...describeChain(agent, now),
      '',
      ...(state.plans ?? []).map((plan) => describePlan(plan, now)),
      ...(name === DEFAULT_WORKSPACE ? [] : [`This folder has its own agent, in the workspace ${name}.`]),
      ...(lease ? [`${describeLease(lease, now)}.`] : []),
      ...describeProxy(state, role),
      lease ? 'Click: Break Lease' : 'Click: Switch Agent',
    ]),
    command: lease ? 'turnout.breakLease' : 'turnout.switchAgent',
    isFailing: agent.condition === 'down',
  };
}

function describeProxy({ url, version, config, store_problem }: ProxyState, role: Role): string[] {
  const lines: string[] = [];
  if (config.errors.length > 0) {
    lines.push(
      'The config has errors, so the last good one is in use:',
      ...config.errors.slice(0, MAX_ERRORS),
    );
  }
  if (config.demo) lines.push('The providers are simulated. Run "Turnout: Add Provider" for a real one.');
  if (store_problem) lines.push(store_problem);
  if (version !== VERSION) lines.push(`The proxy has version ${version}, and this window ${VERSION}.`);
  lines.push(`Serving ${url}/v1 from ${PLACES[role]}.`);
  return lines;
}

function joinLines(lines: string[]): string {
  return lines.map((line) => shortText(line, MAX_TOOLTIP_LINE)).join('\n');
}
