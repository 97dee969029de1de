// What needs the user. A failover does not.
import { VERSION } from '../../base/version';
import type { AgentState, ProviderState, ProxyState, TargetState } from '../../server/admin/state-types';
import type { Role } from '../proxy/proxy-status';

export interface Fix {
  title: string;
  command: string;
  argument?: unknown;
}

export interface Alert {
  /** The same for as long as the cause is. */
  id: string;
  message: string;
  fixes: Fix[];
  /** False while the cause may have passed but nothing has shown so, as when a cooldown has merely run out. */
  isCertain: boolean;
}

const SWITCH_AGENT: Fix = { title: 'Switch Agent', command: 'turnout.switchAgent' };
const TRY_AGAIN: Fix = { title: 'Reset Breakers', command: 'turnout.resetBreakers' };
const SHOW_LOG: Fix = { title: 'Show Log', command: 'turnout.showLog' };

/** The most telling first. */
export function alertsFor(state: ProxyState, role: Role): Alert[] {
  const active = state.agents.find(({ name }) => name === state.active_agent);
  // The demo fails on purpose.
  const failures = state.config.demo
    ? []
    : [...state.providers.flatMap((provider) => providerAlerts(provider, role)), ...allDown(active)];
  return [...failures, ...storeAlerts(state), ...versionAlerts(state, role), ...catalogueAlerts(state, role)];
}

function providerAlerts({ name, models }: ProviderState, role: Role): Alert[] {
  // A gateway's keys and config are not this user's to change.
  const orSwitch = (fix: Fix): Fix[] => [role === 'gateway' ? SWITCH_AGENT : fix];
  const needsLogin = models.some(({ need }) => need === 'login');
  const causes = {
    auth: needsLogin
      ? { what: 'needs a login', fixes: [TRY_AGAIN, SWITCH_AGENT] }
      : {
          what: 'refused its key',
          fixes: orSwitch({ title: 'Set Key', command: 'turnout.setKey', argument: name }),
        },
    quota: { what: 'has no credit or quota left', fixes: [SWITCH_AGENT, TRY_AGAIN] },
    not_found: {
      what: 'does not know a model',
      fixes: orSwitch({ title: 'Open Config', command: 'turnout.openConfig', argument: ['agents'] }),
    },
  };
  return Object.entries(causes).flatMap(([kind, { what, fixes }]) => {
    // A target that is out with its breaker closed was never set up, which the tree shows.
    const tripped = models.filter(({ state }) => state !== 'closed');
    const failing = tripped.find((model) => !model.available && model.kind === kind);
    const message = `${name} ${what}. ${failing?.model}: ${failing?.reason}`;
    return tripped.length > 0 ? { id: `${kind}:${name}`, message, fixes, isCertain: Boolean(failing) } : [];
  });
}

function allDown(agent: AgentState | undefined): Alert[] {
  const isHealthy = ({ available, state }: TargetState): boolean => available && state === 'closed';
  if (!agent || agent.targets.some(isHealthy)) return [];
  // Each of these has an alert of its own, which names the fix.
  if (agent.targets.every(({ kind }) => kind === 'auth' || kind === 'quota' || kind === 'not_found'))
    return [];
  // Targets that were never set up have not gone down.
  const hasFailed = agent.targets.some(({ state }) => state !== 'closed');
  const message = `Every target of the agent ${agent.name} is down.`;
  const isCertain = agent.condition === 'down' && hasFailed;
  return [{ id: `down:${agent.name}`, message, fixes: [SWITCH_AGENT, TRY_AGAIN], isCertain }];
}

function storeAlerts({ store_problem }: ProxyState): Alert[] {
  return store_problem ? [{ id: 'store', message: store_problem, fixes: [SHOW_LOG], isCertain: true }] : [];
}

/** Each model is news once, so an update that lacks one does not bring the offer back. */
function catalogueAlerts({ unknown_models: unknown = [] }: ProxyState, role: Role): Alert[] {
  if (role === 'gateway') return [];
  const message = `The model catalogue lacks ${unknown.join(', ')}. A newer one from models.dev may have the price and window.`;
  const fixes = [{ title: 'Update Catalogue', command: 'turnout.updateCatalogue' }];
  return unknown.map((model) => ({ id: `unknown:${model}`, message, fixes, isCertain: true }));
}

function versionAlerts({ version }: ProxyState, role: Role): Alert[] {
  // A team's gateway is rarely on the same release, and the tooltip says so.
  if (role !== 'follower' || version === VERSION) return [];
  const message =
    `This window has version ${VERSION}, and the proxy that it follows has ${version}. ` +
    'To run this one, close or reload the other window, or stop "turnout serve".';
  return [{ id: `version:${version}`, message, fixes: [], isCertain: true }];
}

/** The alerts that are news, and the ids to remember as shown. */
export function pickNews(current: Alert[], shownIds: string[]): { alerts: Alert[]; shownIds: string[] } {
  const news = current.filter(({ id, isCertain }) => isCertain && !shownIds.includes(id));
  const remembered = current.filter((alert) => news.includes(alert) || shownIds.includes(alert.id));
  // A bad key that takes an agent down is one piece of news.
  const alerts = news.filter(({ id }, index) => index === 0 || !id.startsWith('down:'));
  const byMessage = new Map(alerts.map((alert) => [alert.message, alert]));
  return { alerts: [...byMessage.values()], shownIds: remembered.map(({ id }) => id) };
}
