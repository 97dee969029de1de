import type { AdminClient } from '../../admin-client/admin-client';
import { describeAnswering } from '../../admin-client/words/agent-words';
import { countOf, formatLatency, formatSpent } from '../../admin-client/words/format';
import { describePlan } from '../../admin-client/words/plan-words';
import {
  asListed,
  breakerWords,
  datedReason,
  targetBadge,
  targetName,
} from '../../admin-client/words/target-words';
import { VERSION } from '../../base/version';
import type { AgentState, ProxyState, TargetState } from '../../server/admin/state-types';
import type { Totals } from '../../server/admin/totals/totals-types';
import { currentClaim } from '../../server/owner/claims';
import { columns } from '../columns';
import { type Command, print, requireProxy, WORKSPACE_OPTION } from '../command';
import { describePlace } from '../describe-place';

function targetRow(target: TargetState, now: number): string[] {
  const { median_latency_ms: latency, retry_at: retryAt, condition } = target;
  const breaker = breakerWords(target);
  // A limit's words hold its end already.
  const secondsLeft = retryAt && condition !== 'limited' && Math.ceil((Date.parse(retryAt) - now) / 1000);
  return [
    targetName(target),
    targetBadge(target, now).word,
    latency === undefined ? '' : formatLatency(latency),
    breaker && secondsLeft ? `${breaker} for ${Math.max(secondsLeft, 0)} s` : (breaker ?? ''),
    datedReason(target, now) ?? '',
  ];
}

function agentLines(agent: AgentState, isActive: boolean, now: number): string[] {
  const { name, strategy, targets, failed_request: failed } = agent;
  const title = `${isActive ? '*' : ' '} ${name} (${isActive ? 'active, ' : ''}${strategy})`;
  const rows = asListed(targets).map((target) => targetRow(target, now));
  const filled = rows.map((row) => row.filter((_, column) => rows.some((other) => other[column])));
  const isUnexplained =
    failed?.reason !== undefined && targets.every(({ request_id }) => request_id !== failed.id);
  const failure = isUnexplained ? [`    Its last request failed. ${failed.reason}`] : [];
  return ['', `${title}: ${describeAnswering(agent, now)}`, ...columns(filled, '    '), ...failure];
}

function notices(state: ProxyState, now: number): string[] {
  const { version, workspace, config, store_problem: storeProblem, plans = [], clients = [] } = state;
  const { lock } = workspace;
  const all = [
    version !== VERSION &&
      `The proxy is version ${version} and this command is ${VERSION}. Restart it to update it.`,
    lock && `The workspace is locked by ${lock.locked_by} for "${lock.operation}" until ${lock.expires_at}.`,
    ...config.errors.map((error) => `The last good config is in use. ${error}`),
    storeProblem,
    ...plans.map((plan) => describePlan(plan, now)),
    ...clients.map(
      ({ name, turned_away, reason }) =>
        turned_away && `The last request from ${name} was turned away. ${reason}`,
    ),
  ];
  return all.filter((notice) => typeof notice === 'string');
}

/** Nothing from an older proxy, which has no totals. */
async function spentToday(proxy: AdminClient): Promise<string[]> {
  const zone = encodeURIComponent(Intl.DateTimeFormat().resolvedOptions().timeZone);
  const asked = proxy.call<Totals>('GET', `/admin/totals?periods=today&time_zone=${zone}`);
  const total = (await asked.catch(() => undefined))?.today?.total;
  if (!total?.requests) return [];
  return [`Today: ${[countOf(total.requests, 'answer'), formatSpent(total)].filter(Boolean).join(', ')}`];
}

export const status: Command = {
  name: 'status',
  help: "Show the agents, and each model's condition",
  options: { ...WORKSPACE_OPTION, json: { help: 'Print the whole state as JSON' } },
  async run(invocation) {
    const proxy = await requireProxy(invocation);
    const state = await proxy.state(invocation.text('workspace'));
    if (invocation.isSet('json')) {
      print(JSON.stringify(state, null, 2));
      return 0;
    }
    const now = Date.now();
    const place = describePlace(currentClaim(invocation.home));
    const heading = `Turnout ${state.version} at ${state.url} ${place}, workspace ${state.workspace.name}`;
    const agents = state.agents.flatMap((agent) => agentLines(agent, agent.name === state.active_agent, now));
    print([heading, ...(await spentToday(proxy)), ...notices(state, now), ...agents].join('\n'));
    return 0;
  },
};
