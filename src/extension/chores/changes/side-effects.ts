import { Draft } from '../edits/draft';
import type { Change } from './change';
import type { Setup } from './setup';

const MAX_LINES = 12;

/** What else a change would do, as lines for a dialog. */
export function sideEffectsOf(setup: Setup, change: Change): string[] {
  const file = change.file && setup.file();
  if (file) change.file?.(file);
  const inWorkspaces = [...setup.layers].flatMap(([name, { text }]) => {
    const draft = new Draft(text);
    change.workspace?.(draft, name);
    return draft.sideEffects.map((sentence) => `Workspace ${name}: ${sentence}`);
  });
  const lines = [...(file?.sideEffects ?? []), ...inWorkspaces];
  const hidden = lines.length - MAX_LINES;
  return hidden > 1 ? [...lines.slice(0, MAX_LINES), `There are ${hidden} more changes like these.`] : lines;
}
