import { UserError } from '../base/user-error';
import type { Launch, Session } from './launch';
import { MANUAL_ASSISTANTS } from './paste';
import { findAssistant } from './registry';

/** An assistant that takes its settings from variables is started with them, by its id as its command. */
export function findLauncher(id: string): (session: Session) => Launch {
  const manual = MANUAL_ASSISTANTS.find((assistant) => assistant.id === id);
  if (!manual) return findAssistant(id).launch;
  if (!manual.usesVariables) {
    const fix = `Run \`turnout connect ${id}\` for the values to enter there.`;
    throw new UserError('unknown_assistant', `${manual.title} keeps its settings inside the editor. ${fix}`);
  }
  return ({ endpoint, args }) => {
    const variables = manual.values(endpoint).map(({ label, value }) => [label, value]);
    return { program: id, args, env: Object.fromEntries(variables) };
  };
}
