import { suggestNearest } from '../base/nearest';
import { UserError } from '../base/user-error';
import type { Assistant } from './assistant';
import { claudeCode } from './claude-code';
import { codex } from './codex';
import { continueDev } from './continue';
import { geminiCli } from './gemini-cli';
import { kilo } from './kilo';
import { opencode } from './opencode';
import { MANUAL_ASSISTANTS } from './paste';
import { qwenCode } from './qwen-code';

/** The assistants whose settings Turnout can write. */
export const ASSISTANTS: readonly Assistant[] = [
  claudeCode,
  codex,
  opencode,
  continueDev,
  geminiCli,
  qwenCode,
  kilo,
];

export const ASSISTANT_IDS = [...ASSISTANTS, ...MANUAL_ASSISTANTS].map(({ id }) => id);

export function findAssistant(id: string): Assistant {
  const assistant = ASSISTANTS.find((candidate) => candidate.id === id);
  if (assistant) return assistant;

  const manual = MANUAL_ASSISTANTS.find((candidate) => candidate.id === id);
  if (manual) {
    const message = `Turnout doesn't write ${manual.title}'s settings. Remove the values that you pasted there.`;
    throw new UserError('unknown_assistant', message);
  }
  const cause =
    id === 'cursor'
      ? "Cursor's own chat calls models from Cursor's servers, which can't reach this machine."
      : `There is no assistant "${id}".${suggestNearest(id, ASSISTANT_IDS)}`;
  throw new UserError('unknown_assistant', `${cause} Use one of: ${ASSISTANT_IDS.join(', ')}.`);
}
