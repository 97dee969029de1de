// The tree in the editor's side bar.
import './base.css';
import './tree/tree.css';
import { editorHost, listenToEditor } from './editor-host';
import { TreePane } from './tree/tree-pane';

const pane = new TreePane(document.body.appendChild(document.createElement('main')), editorHost);

listenToEditor((message) => {
  if (message.type === 'status') pane.show(message.status, message.now);
  if (message.type === 'totals') pane.showTotals(message.totals);
  if (message.type === 'assistants') pane.showAssistants(message.assistants);
  if (message.type === 'find') pane.findBox.open();
  if (message.type === 'collapseAll') pane.tree.collapseAll();
  if (message.type === 'menu') pane.runFromMenu(message.rowId, message.action);
});

// The editor focuses the page, not an element in it, when the view is opened by keyboard.
window.addEventListener('focus', () => {
  if (document.activeElement === document.body) pane.tree.focus();
});
