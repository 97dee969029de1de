// Runs real coding assistants once, non-interactively, against a loopback server.
// Install them with scripts/install-test-programs.mjs. Their environment is built from nothing here, but
// the network is not cut: run the tests under scripts/run-offline.mjs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { assistantDir } from '../../scripts/test-programs.mjs';
import { quoteForSh } from '../../src/base/shell';

export interface AssistantOptions {
  prompt: string;
  cwd: string;
  /** The user's home, with whatever settings the assistant is to find there. */
  home: string;
  timeoutMs?: number;
  env?: Record<string, string>;
  args?: string[];
  /** A command that finds the assistant on the PATH and starts it with the arguments that follow. */
  through?: string[];
}

const PLATFORM = `${process.platform}-${process.arch}`;

/** The tool call, as the model must make it, with which each assistant reads a file by absolute path. */
export const readFileCall = {
  codex: (file) => ({ name: 'exec_command', arguments: { cmd: `cat '${file.replaceAll("'", `'\\''`)}'` } }),
  'claude-code': (file) => ({ name: 'Read', arguments: { file_path: file } }),
  opencode: (file) => ({ name: 'read', arguments: { filePath: file } }),
  'gemini-cli': (file) => ({ name: 'read_file', arguments: { file_path: file } }),
  continue: (file) => ({ name: 'Read', arguments: { filepath: file } }),
  copilot: (file) => ({ name: 'view', arguments: { path: file } }),
  'qwen-code': (file) => ({ name: 'read_file', arguments: { file_path: file } }),
  kilo: (file) => ({ name: 'read', arguments: { filePath: file } }),
  cline: (file) => ({ name: 'read_files', arguments: { files: [{ path: file }] } }),
};

/** Each starts as from a new terminal, and resolves with `{code, stdout, stderr, timedOut}`. */
export const startAssistant = {
  'claude-code'(options: AssistantOptions) {
    const binary = installed('claude-code', `@anthropic-ai/claude-code-${PLATFORM}/claude`);
    return run(options, [binary, '-p', options.prompt, ...(options.args ?? [])]);
  },
  codex(options: AssistantOptions) {
    const script = installed('codex', '@openai/codex/bin/codex.js');
    const flags = ['--skip-git-repo-check', '--sandbox', 'workspace-write', ...(options.args ?? [])];
    return run(options, [process.execPath, script, 'exec', ...flags, options.prompt]);
  },
  opencode(options: AssistantOptions) {
    const binary = installed('opencode', `opencode-${PLATFORM}/bin/opencode`);
    const command = [binary, 'run', ...(options.args ?? []), options.prompt];
    return run(options, command, { OPENCODE_DISABLE_MODELS_FETCH: '1' });
  },
  'gemini-cli'(options: AssistantOptions) {
    const script = installed('gemini-cli', '@google/gemini-cli/bundle/gemini.js');
    // What answering its question about trust does.
    mkdirSync(join(options.home, '.gemini'), { recursive: true });
    writeFileSync(
      join(options.home, '.gemini/trustedFolders.json'),
      JSON.stringify({ [options.cwd]: 'TRUST_FOLDER' }),
    );
    return run(options, [process.execPath, script, ...(options.args ?? []), '-p', options.prompt]);
  },
  continue(options: AssistantOptions) {
    const script = installed('continue', '@continuedev/cli/dist/cn.js');
    return run(options, [process.execPath, script, ...(options.args ?? []), '-p', options.prompt]);
  },
  copilot(options: AssistantOptions) {
    const binary = installed('copilot', `@github/copilot-${PLATFORM}/copilot`);
    const command = [binary, '-p', options.prompt, '--no-auto-update', ...(options.args ?? [])];
    return run(options, command, { COPILOT_OFFLINE: 'true' });
  },
  'qwen-code'(options: AssistantOptions) {
    const script = installed('qwen-code', '.bin/qwen');
    return run(options, [process.execPath, script, ...(options.args ?? []), '-p', options.prompt]);
  },
  kilo(options: AssistantOptions) {
    const binary = installed('kilo', `@kilocode/cli-${PLATFORM}/bin/kilo`);
    const command = [binary, 'run', ...(options.args ?? []), options.prompt];
    return run(options, command, { KILO_DISABLE_MODELS_FETCH: '1', KILO_TELEMETRY_LEVEL: 'off' });
  },
  // Without --act it keeps asking, with no pause, until the model calls submit_and_exit.
  cline: (options: AssistantOptions) => runCline(options, ['--act', ...(options.args ?? []), options.prompt]),
};

export function runCline(options: AssistantOptions, args: string[]) {
  const binary = installed('cline', `@cline/cli-${PLATFORM}/bin/cline`);
  // Without the local backend it can leave a daemon running.
  return run(options, [binary, ...args], { CLINE_SESSION_BACKEND_MODE: 'local' });
}

function installed(assistant, path) {
  return join(assistantDir(assistant), 'node_modules', path);
}

/** Puts the assistant in `bin` under its usual name, and returns the arguments that remain. */
function putOnPath(bin, words) {
  const program = words.slice(0, words[0] === process.execPath ? 2 : 1);
  const script = `#!/bin/sh\nexec ${program.map(quoteForSh).join(' ')} "$@"\n`;
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, basename(program.at(-1), '.js')), script, { mode: 0o755 });
  return words.slice(program.length);
}

async function run(
  { cwd, home, env, through, timeoutMs = 120_000 }: AssistantOptions,
  words,
  recipeEnv = {},
) {
  const bin = join(home, 'bin');
  const [command, ...args] = through ? [...through, ...putOnPath(bin, words)] : words;
  const tmp = join(home, 'tmp');
  mkdirSync(tmp, { recursive: true });
  const child = spawn(command, args, {
    cwd,
    // Its own process group, so that its children end with it.
    detached: true,
    // An open stdin makes several of them wait for input.
    stdio: ['ignore', 'pipe', 'pipe'],
    env: {
      HOME: home,
      TMPDIR: tmp,
      PWD: cwd,
      // Leaves out Node's own folder, where globally installed assistants live.
      PATH: `${bin}:/usr/bin:/bin`,
      SHELL: '/bin/bash',
      LANG: 'C.UTF-8',
      TERM: 'dumb',
      NO_COLOR: '1',
      ...recipeEnv,
      ...env,
    },
  });

  const result = { stdout: '', stderr: '', timedOut: false };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      result[stream] += text;
    });
  }
  child.once('exit', () => endProcessGroup(child));
  const deadline = setTimeout(() => {
    result.timedOut = true;
    endProcessGroup(child);
  }, timeoutMs);
  try {
    const [code] = await once(child, 'close');
    return { ...result, code };
  } finally {
    clearTimeout(deadline);
  }
}

/** Ends a child that was spawned with `detached`, and everything that it started. */
export function endProcessGroup(child) {
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}
