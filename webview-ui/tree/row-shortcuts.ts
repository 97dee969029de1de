// The keys that act on a row, as in the editor's Explorer. No DOM here.
import type { RowAction } from './row-actions';

export type Keystroke = Pick<KeyboardEvent, 'key' | 'altKey' | 'ctrlKey' | 'metaKey' | 'shiftKey'>;

const REMOVALS: RowAction[] = [
  'turnout.removeModel',
  'turnout.deleteAgent',
  'turnout.removeProvider',
  'turnout.disconnectAssistant',
];

/** `Mod` is Ctrl, or Command on a Mac. Of several actions, the row's own applies. */
const ON_ROW: Record<string, RowAction[]> = {
  F2: ['turnout.renameAgent'],
  Insert: ['turnout.addModel'],
  '+': ['turnout.addModel'],
  Delete: REMOVALS,
  'Mod+Backspace': REMOVALS,
  'Alt+ArrowUp': ['turnout.moveModelUp'],
  'Alt+ArrowDown': ['turnout.moveModelDown'],
};

const ANYWHERE: Record<string, RowAction> = {
  'Shift+F10': 'more',
  'Mod+f': 'find',
  F3: 'find',
  'Mod+ArrowLeft': 'collapseAll',
  'Mod+z': 'turnout.undoChange',
};

function nameOf({ key, altKey, ctrlKey, metaKey, shiftKey }: Keystroke): string {
  const hasModifier = ctrlKey || metaKey;
  // Shift is how some keyboards type a sign.
  const isShifted = shiftKey && (key.length > 1 || hasModifier);
  return [hasModifier && 'Mod', altKey && 'Alt', isShifted && 'Shift', key].filter(Boolean).join('+');
}

export function shortcutFor(keystroke: Keystroke, offered: RowAction[]): RowAction | undefined {
  const name = nameOf(keystroke);
  return ANYWHERE[name] ?? ON_ROW[name]?.find((action) => offered.includes(action));
}
