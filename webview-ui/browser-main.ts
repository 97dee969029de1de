// The tree and the activity page side by side, as the proxy serves them at /ui.
import './base.css';
import './tree/tree.css';
import './activity/activity.css';
import './browser/theme.css';
import './browser/layout.css';
import { render } from 'lit';
import type { ActivityUpdate } from '../src/server/admin/activity-types';
import type { ProxyState } from '../src/server/admin/state-types';
import type { Totals } from '../src/server/admin/totals/totals-types';
import { ActivityPane } from './activity/activity-pane';
import { performAction } from './browser/perform-action';
import { readEvents, SignedOutError, signIn } from './browser/proxy-link';
import type { Host } from './host';
import { type Notice, renderNotice } from './notices';
import { TreePane } from './tree/tree-pane';

const RECONNECT_MS = 2000;

const SIGNED_OUT: Notice = {
  severity: 'info',
  title: 'This page needs a new link',
  lines: [
    'Run "turnout ui" and open the address that it prints. A link works once, and a restart of the proxy signs its pages out.',
  ],
  fixes: [],
};
const UNREACHABLE = { code: 'unreachable', message: 'It does not answer. This page keeps trying.' };

function hostFor(pane: string, activity?: ActivityPane): Host {
  const item = `turnout.${pane}`;
  return {
    isEditor: false,
    perform: async (action) =>
      action.type === 'showRequest' ? activity?.showRequest(action.id) : performAction(action),
    remember: (memory) => sessionStorage.setItem(item, JSON.stringify(memory)),
    recall: () => JSON.parse(sessionStorage.getItem(item) ?? '{}'),
  };
}

async function followUntilSignedOut(): Promise<void> {
  const [side, main] = [document.createElement('aside'), document.createElement('main')];
  document.body.append(side, main);
  const activity = new ActivityPane(main, hostFor('activity'));
  const tree = new TreePane(side, hostFor('tree', activity));
  let clockOffsetMs = 0;

  const receive = (name: string | undefined, data: unknown): void => {
    if (name === 'state') {
      tree.show({ kind: 'running', role: 'follower', state: data as ProxyState }, Date.now() + clockOffsetMs);
    } else if (name === 'activity') {
      const update = data as ActivityUpdate;
      clockOffsetMs = update.now - Date.now();
      activity.update(update);
    } else if (name === 'totals') {
      tree.showTotals(data as Totals);
      activity.showTotals(data as Totals);
    }
  };

  while (!((await readEvents(receive).catch((error: unknown) => error)) instanceof SignedOutError)) {
    tree.show({ kind: 'stopped', problem: UNREACHABLE }, Date.now());
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}

async function start(): Promise<void> {
  // A spent code does no harm to a tab that is signed in already, and any other tab is told below.
  await signIn().catch(() => undefined);
  await followUntilSignedOut();
  const main = document.createElement('main');
  render(renderNotice(SIGNED_OUT, hostFor('notice')), main);
  document.body.className = 'signed-out';
  document.body.replaceChildren(main);
}

// Pasting a new link into this tab changes only the fragment, which loads nothing by itself.
window.addEventListener('hashchange', () => location.reload());
void start();
