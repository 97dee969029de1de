// The only file that knows the page runs inside the editor.
import type { MessageFromPage, MessageToPage } from '../src/extension/tree/tree-messages';
import type { TreeMemory } from './tree';

interface WebviewApi {
  postMessage(message: MessageFromPage): void;
  getState(): TreeMemory | undefined;
  setState(state: TreeMemory): void;
}

declare function acquireVsCodeApi(): WebviewApi;

const editor = acquireVsCodeApi();

export function send(message: MessageFromPage): void {
  editor.postMessage(message);
}

/** The listener lives as long as the page. */
export function listen(receive: (message: MessageToPage) => void): void {
  window.addEventListener('message', (event: MessageEvent<MessageToPage>) => receive(event.data));
  send({ type: 'ready' });
}

/** The editor discards the page while the view is hidden, but keeps this. */
export function remember(memory: TreeMemory): void {
  editor.setState(memory);
}

export function recall(): TreeMemory | undefined {
  return editor.getState();
}
