// The rows of the connected assistants. No DOM here.
import { type Badge, failure, good, warning } from '../../src/admin-client/words/badge';
import { formatMoment } from '../../src/admin-client/words/format';
import { planBadge, planDetail } from '../../src/admin-client/words/plan-words';
import type { ConnectedAssistant } from '../../src/extension/pages/page-messages';
import type { ClientState, ProxyState } from '../../src/server/admin/state-types';
import type { PlanState } from '../../src/server/plans/types';
import { childId, type TreeNode } from './tree-node';

const CLIENT_LEFT = 499;

const INVITATION: TreeNode = {
  id: 'assistants/connect',
  kind: 'invitation',
  label: 'Connect an assistant…',
  subject: {},
  breakers: [],
  children: [],
};

/** Its settings point at Turnout, but only an answer shows that they work. */
const unproven = (word: string): Badge => ({ icon: 'plug', word, tone: 'muted' });

function clientBadge(client: ClientState | undefined, usesPlan: boolean): Badge {
  if (client?.turned_away) return failure('turned away');
  if (usesPlan) return unproven('on its plan');
  if (!client || client.status === CLIENT_LEFT) return unproven('connected');
  return client.status < 400 ? good('connected') : warning('last request failed');
}

function assistantNode(connected: ConnectedAssistant, state: ProxyState, now: number): TreeNode {
  const { assistant, title, folder, usesPlan = false } = connected;
  const client = state.clients?.find(({ name }) => name === title);
  const plan = usesPlan ? state.plans?.find((candidate) => candidate.assistant === assistant) : undefined;
  const place = folder && `only in ${folder.replace(/.*[\\/]/, '')}`;
  const failed = client?.reason ? client : undefined;
  return {
    id: childId('assistants', `${assistant} ${folder ?? ''}`),
    kind: 'assistant',
    label: title,
    badge: plan && !client?.turned_away ? planBadge(plan, now) : clientBadge(client, usesPlan),
    description: client && `Last request: ${formatMoment(client.at, now)}`,
    note: [place, plan && planDetail(plan)].filter(Boolean).join(' · ') || undefined,
    problem: failed ? `${formatMoment(failed.at, now)}: ${failed.reason}` : plan?.reason,
    requestId: failed?.id,
    subject: { assistant, folder },
    breakers: [],
    children: [],
  };
}

function planNode(plan: PlanState, now: number): TreeNode {
  return {
    id: childId('assistants', plan.title),
    kind: 'assistant',
    label: plan.title,
    badge: planBadge(plan, now),
    note: planDetail(plan),
    problem: plan.reason,
    subject: {},
    breakers: [],
    children: [],
  };
}

export function assistantNodes(
  state: ProxyState,
  assistants: ConnectedAssistant[] | undefined,
  now: number,
): TreeNode[] {
  if (!assistants) return (state.plans ?? []).map((plan) => planNode(plan, now));
  if (assistants.length > 0) return assistants.map((connected) => assistantNode(connected, state, now));
  // Until there is a real agent, the welcome shows the way.
  return state.config.demo || state.agents.length === 0 ? [] : [INVITATION];
}
