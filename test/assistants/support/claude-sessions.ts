// Claude Code as it stays open between prompts: behind an editor, or in a terminal.
import { execFileSync, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { assistantDir } from '../../../scripts/test-programs.mjs';
import { endProcessGroup } from '../../support/assistants';

const PACKAGE = `@anthropic-ai/claude-code-${process.platform}-${process.arch}`;
const CLAUDE = join(assistantDir('claude-code'), 'node_modules', PACKAGE, 'claude');

function environment(home, variables) {
  return { HOME: home, PATH: '/usr/bin:/bin', SHELL: '/bin/bash', LANG: 'C.UTF-8', ...variables };
}

function watching(readOutput) {
  return (text) =>
    vi.waitFor(
      () => {
        if (!readOutput().includes(text)) throw new Error(`No "${text}" in:\n${readOutput().slice(-3000)}`);
      },
      { timeout: 90_000, interval: 200 },
    );
}

/** The way that editors drive it. */
export async function longLivedSession({ home, cwd }, variables) {
  const args = ['-p', '--input-format', 'stream-json', '--output-format', 'stream-json', '--verbose'];
  const child = spawn(CLAUDE, args, { cwd, detached: true, env: environment(home, variables) });
  onTestFinished(() => endProcessGroup(child));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (data) => {
      output += data;
    });
  }
  return {
    shows: watching(() => output),
    async say(content) {
      child.stdin.write(`${JSON.stringify({ type: 'user', message: { role: 'user', content } })}\n`);
    },
  };
}

/** In a tmux server of its own. */
export async function terminalSession({ home, cwd }, variables) {
  const firstRunDone = {
    hasCompletedOnboarding: true,
    projects: { [cwd]: { hasTrustDialogAccepted: true } },
  };
  writeFileSync(join(home, '.claude.json'), JSON.stringify(firstRunDone));
  const options = { cwd, env: environment(home, variables), encoding: 'utf8' } as const;
  const tmux = (...args) => execFileSync('tmux', ['-S', join(home, 'tmux'), ...args], options);
  tmux('new-session', '-d', '-x', '200', '-y', '200', CLAUDE);
  const pid = Number(tmux('display-message', '-p', '#{pane_pid}'));
  // The server ends with its only program.
  onTestFinished(() => endProcessGroup({ pid }));
  const shows = watching(() => tmux('capture-pane', '-p', '-J'));
  await shows('❯');
  return {
    shows,
    async say(text) {
      tmux('send-keys', '-l', text);
      await shows(text);
      tmux('send-keys', 'Enter');
    },
  };
}
