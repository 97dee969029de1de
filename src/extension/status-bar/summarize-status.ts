import type { AgentState, ProxyState } from '../../server/admin/state-types';
import { CONDITION_ICONS, describeCondition } from '../agent-condition';
import { shortText } from '../plain-text';
import { FIX_TITLES, fixesFor } from '../problem-fixes';
import type { ProxyStatus, Role } from '../proxy/proxy-status';

const MAX_NAME = 32;
const MAX_TOOLTIP_LINE = 300;

export interface StatusSummary {
  icon: string;
  label: string;
  /** Plain text, never Markdown: it quotes providers. */
  tooltip: string;
  command: string;
  /** No request can be answered. */
  isFailing: boolean;
}

export function summarizeStatus(status: ProxyStatus): StatusSummary {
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
        label: 'Turnout: stopped',
        tooltip: joinLines([...status.problem.message.split('\n'), `Click: ${FIX_TITLES[command]}`]),
        command,
        isFailing: true,
      };
    }
    case 'running':
      return summarizeRunning(status.state, status.role);
  }
}

function summarizeRunning(state: ProxyState, role: Role): StatusSummary {
  const agent = state.agents.find(({ name }) => name === state.active_agent);
  if (!agent) {
    return {
      icon: 'circle-large',
      label: 'Turnout: no agent',
      tooltip: joinLines(['The config has no agent.', ...describeProxy(state, role), 'Click: Open Config']),
      command: 'turnout.openConfig',
      isFailing: false,
    };
  }
  return {
    icon: CONDITION_ICONS[agent.condition],
    label: `Turnout: ${labelAgent(agent)}`,
    tooltip: joinLines([...describeAgent(agent), ...describeProxy(state, role), 'Click: Switch Agent']),
    command: 'turnout.switchAgent',
    isFailing: agent.condition === 'down',
  };
}

function labelAgent(agent: AgentState): string {
  const name = shortText(agent.name, MAX_NAME);
  switch (agent.condition) {
    case 'ok':
      return name;
    case 'fallback':
      return `${name} · fallback ${shortText(agent.serving ?? '', MAX_NAME)}`;
    case 'down':
      return `${name} · all down`;
  }
}

function describeAgent(agent: AgentState): string[] {
  const outages = agent.targets
    .filter((target) => !target.available)
    .map(({ provider, model, reason }) => `${provider}/${model} is out: ${reason ?? 'its breaker is open'}`);
  return [`Agent ${agent.name}: ${describeCondition(agent)}`, ...outages];
}

function describeProxy({ url, config, store_problem }: ProxyState, role: Role): string[] {
  const lines: string[] = [];
  if (config.errors.length > 0) {
    lines.push('The config has errors, so the last good one is in use:', ...config.errors);
  }
  if (config.demo) lines.push('The providers are simulated. Open the config to add a real one.');
  if (store_problem) lines.push(store_problem);
  lines.push(role === 'owner' ? `Serving ${url}/v1` : `Serving ${url}/v1 from another window or a terminal`);
  return lines;
}

function joinLines(lines: string[]): string {
  return lines.map((line) => shortText(line, MAX_TOOLTIP_LINE)).join('\n');
}
