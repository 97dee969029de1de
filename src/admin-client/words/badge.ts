// This folder words the proxy's state for the tree, the status bar and the terminal. The webview imports it.

/** `good` is for a success, and nothing else. */
export type Tone = 'good' | 'info' | 'warning' | 'error' | 'muted';

/** State is always an icon and a word together, never colour alone. */
export interface Badge {
  /** The name of a codicon. */
  icon: string;
  word: string;
  tone: Tone;
}

export const good = (word: string): Badge => ({ icon: 'pass', word, tone: 'good' });
export const warning = (word: string): Badge => ({ icon: 'warning', word, tone: 'warning' });
export const failure = (word: string): Badge => ({ icon: 'error', word, tone: 'error' });
export const unknown = (word: string): Badge => ({ icon: 'circle-large', word, tone: 'muted' });

export function isTrouble({ tone }: Badge): boolean {
  return tone === 'warning' || tone === 'error';
}
