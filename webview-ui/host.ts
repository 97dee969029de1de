import type { PageAction } from '../src/extension/pages/page-messages';

/** What a page needs from the editor or the browser that shows it. */
export interface Host {
  /** Only the editor can open the config and run commands. */
  isEditor: boolean;
  /** Rejects with a message for the user. */
  perform(action: PageAction): Promise<unknown>;
  /** Keeps the user's changes to the page for its next load. */
  remember(memory: unknown): void;
  recall(): unknown;
}
