// The activity page in an editor tab.
import './base.css';
import './activity/activity.css';
import { ActivityPane } from './activity/activity-pane';
import { editorHost, listenToEditor } from './editor-host';

const pane = new ActivityPane(document.body.appendChild(document.createElement('main')), editorHost);

listenToEditor((message) => {
  if (message.type === 'activity') pane.update(message.update);
  if (message.type === 'totals') pane.showTotals(message.totals);
  if (message.type === 'showRequest') pane.showRequest(message.id);
  if (message.type === 'status') pane.showStatus(message.status);
});
