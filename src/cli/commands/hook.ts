import { text } from 'node:stream/consumers';
import { parseObject } from '../../base/json/parse-object';
import { UserError } from '../../base/user-error';
import { readClaudeLimit } from '../../server/plans/claude-limit';
import { type Command, print, printError } from '../command';

/** On a failure it wakes the session. On a prompt it would block the prompt. */
const WAKE_CODE = 2;

export const hook: Command = {
  name: 'hook',
  operands: ['limit|prompt'],
  help: 'For Claude Code, which runs it after `connect claude-code --plan`',
  options: {},
  async run(invocation) {
    const [event] = invocation.operands;
    if (event !== 'limit' && event !== 'prompt') {
      throw new UserError('unknown_hook', `There is no hook "${event}". Use "limit" or "prompt".`);
    }
    const input = parseObject(await text(process.stdin)) ?? {};
    const limit = readClaudeLimit(invocation.home);
    // This is nearly every call, and the user's prompt waits for it.
    if (event === 'prompt' && !limit) return 0;

    const { onFailure, onPrompt } = await import('../../assistants/claude-plan/run-hooks');
    if (event === 'prompt' && limit) {
      const systemMessage = await onPrompt(invocation, input, limit);
      if (systemMessage) print(JSON.stringify({ systemMessage }));
      return 0;
    }
    const waking = await onFailure(invocation, input);
    if (waking) printError(waking);
    return waking ? WAKE_CODE : 0;
  },
};
