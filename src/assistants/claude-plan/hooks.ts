// Claude Code goes on talking straight to Anthropic. Two hooks move it to Turnout at the limit, and back.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { launcherDir, writeLauncher } from '../../background/launcher';
import { quoteForSh } from '../../base/shell';
import type { Home } from '../../config/home';
import { claudeLimitPath } from '../../server/plans/claude-limit';
import type { PlanSupport } from '../assistant';
import { valueAt } from '../formats/format';

/** Long enough for Turnout to start on a busy machine. */
const TIMEOUT_SECONDS = 60;
const OWN_CREDENTIALS = [['env', 'ANTHROPIC_AUTH_TOKEN'], ['env', 'ANTHROPIC_API_KEY'], ['apiKeyHelper']];

/** Claude Code runs it with sh, which on Windows is Git Bash. */
function hook(home: Home, name: string): { type: string; command: string; timeout: number } {
  const launcher = join(launcherDir(home), 'turnout');
  const path = process.platform === 'win32' ? launcher.replaceAll('\\', '/') : launcher;
  return { type: 'command', command: `${quoteForSh(path)} hook ${name}`, timeout: TIMEOUT_SECONDS };
}

export const claudePlan: PlanSupport = {
  title: 'Claude plan',
  settings: (_endpoint, home) => [
    {
      path: ['hooks', 'StopFailure'],
      value: { matcher: 'rate_limit', hooks: [{ ...hook(home, 'limit'), asyncRewake: true }] },
      inList: true,
    },
    { path: ['hooks', 'UserPromptSubmit'], value: { hooks: [hook(home, 'prompt')] }, inList: true },
  ],
  notes: [
    "Claude Code goes on talking straight to Anthropic, so Turnout never sees your sign-in. Anthropic doesn't support other vendors' models in Claude Code.",
    'After its limit, a terminal session may also continue by itself at the reset, unless you have sent a prompt since.',
  ],
  obstacles(current) {
    const credentials = OWN_CREDENTIALS.filter((path) => {
      const value = valueAt(current, path);
      // Turnout's own key is there from the limit until the reset.
      return value && !String(value).startsWith('turnout-');
    });
    return [
      ...(valueAt(current, ['disableAllHooks']) ? ['Remove "disableAllHooks", or no hook will run.'] : []),
      ...credentials.map((path) => `Remove "${path.join('.')}", or Claude Code uses it and not your plan.`),
    ];
  },
  prepare: (home) => void writeLauncher(home),
  forget: (home) => rmSync(claudeLimitPath(home), { force: true }),
};
