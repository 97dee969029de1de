// The commands that change an agent or a provider. The webview imports this file, so it imports nothing.

export const CHORE_TITLES = {
  'turnout.addModel': 'Add Model',
  'turnout.removeModel': 'Remove Model',
  'turnout.replaceModel': 'Replace Model',
  'turnout.moveModel': 'Move Model',
  'turnout.moveModelUp': 'Move Model Up',
  'turnout.moveModelDown': 'Move Model Down',
  'turnout.renameAgent': 'Rename Agent',
  'turnout.duplicateAgent': 'Duplicate Agent',
  'turnout.deleteAgent': 'Delete Agent',
  'turnout.setStrategy': 'Choose Strategy',
  'turnout.setKey': 'Set Key',
  'turnout.setUrl': 'Set Provider URL',
  'turnout.setBudget': 'Set Budget',
  'turnout.removeProvider': 'Remove Provider',
  'turnout.undoChange': 'Undo Last Change',
} as const;

export type ChoreCommand = keyof typeof CHORE_TITLES;

export const CHANGING_COMMANDS = [
  'turnout.addProvider',
  'turnout.newAgent',
  ...(Object.keys(CHORE_TITLES) as ChoreCommand[]),
] as const;

export type ChangingCommand = (typeof CHANGING_COMMANDS)[number];

/** A chore's one argument. The command asks for whatever it needs and is not given. */
export interface ChoreSubject {
  agent?: string;
  /** `provider/model`, or the bare id of a model that no provider offers. */
  target?: string;
  provider?: string;
  /** For Move Model: where the target should end up among the agent's targets as listed, counted from 0. */
  position?: number;
}
