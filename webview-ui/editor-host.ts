import type { MessageFromPage, MessageToPage, Reply } from '../src/extension/pages/page-messages';
import type { Host } from './host';

interface WebviewApi {
  postMessage(message: MessageFromPage): void;
  getState(): unknown;
  setState(state: unknown): void;
}

declare function acquireVsCodeApi(): WebviewApi;

const editor = acquireVsCodeApi();
const awaitingReply = new Map<string, (reply: Reply) => void>();

export const editorHost: Host = {
  isEditor: true,
  async perform(action) {
    // Random, because a reply may be meant for an earlier load of this page.
    const id = Math.random().toString(36);
    editor.postMessage({ type: 'action', id, action });
    const { result, error } = await new Promise<Reply>((resolve) => awaitingReply.set(id, resolve));
    awaitingReply.delete(id);
    if (error !== undefined) throw new Error(error);
    return result;
  },
  remember: (memory) => editor.setState(memory),
  recall: () => editor.getState(),
};

/** The listener lives as long as the page. */
export function listenToEditor(receive: (message: MessageToPage) => void): void {
  window.addEventListener('message', ({ data }: MessageEvent<MessageToPage>) => {
    if (data.type === 'reply') awaitingReply.get(data.id)?.(data);
    else receive(data);
  });
  editor.postMessage({ type: 'ready', timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone });
}
