// Runs real coding assistants once, non-interactively, against a loopback server.
// Install them with scripts/install-test-programs.mjs. Their environment is built from nothing here, but
// the network is not cut: run the tests under scripts/run-offline.mjs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assistantDir } from '../../scripts/test-programs.mjs';

export interface AssistantOptions {
  /** The server's origin, without `/v1`. */
  origin: string;
  key: string;
  model: string;
  prompt: string;
  cwd: string;
  /** An empty folder. */
  home: string;
  /** Where the assistant has a choice. */
  api?: 'chat' | 'responses' | 'messages' | 'ollama';
  timeoutMs?: number;
  /** Added to the recipe's own. */
  env?: Record<string, string>;
  args?: string[];
  /** Added to its config file: TOML text for Codex, an object for the others. */
  config?: string | object;
}

const PLATFORM = `${process.platform}-${process.arch}`;

/** The tool call, as the model must make it, with which each assistant reads a file by absolute path. */
export const readFileCall = {
  codex: (file) => ({ name: 'exec_command', arguments: { cmd: `cat '${file.replaceAll("'", `'\\''`)}'` } }),
  'claude-code': (file) => ({ name: 'Read', arguments: { file_path: file } }),
  opencode: (file) => ({ name: 'read', arguments: { filePath: file } }),
  continue: (file) => ({ name: 'Read', arguments: { filepath: file } }),
  copilot: (file) => ({ name: 'view', arguments: { path: file } }),
  cline: (file) => ({ name: 'read_files', arguments: { files: [{ path: file }] } }),
};

/** Each resolves with `{code, stdout, stderr, timedOut}`. */
export const runAssistant = {
  codex: runCodex,
  'claude-code': runClaudeCode,
  opencode: runOpencode,
  continue: runContinue,
  copilot: runCopilot,
  cline: runCline,
};

function runCodex(options: AssistantOptions) {
  const { origin, key, model, prompt, home, config = '', args = [] } = options;
  const lines = [
    `model = ${JSON.stringify(model)}`,
    'model_provider = "proxy"',
    '[model_providers.proxy]',
    'name = "proxy"',
    `base_url = "${origin}/v1"`,
    'env_key = "PROXY_API_KEY"',
    'wire_api = "responses"',
    config,
  ];
  writeSettings(join(home, '.codex/config.toml'), lines.join('\n'));
  const script = installed('codex', '@openai/codex/bin/codex.js');
  const flags = ['--skip-git-repo-check', '--sandbox', 'read-only', ...args];
  return run(options, [process.execPath, script, 'exec', ...flags, prompt], { PROXY_API_KEY: key });
}

function runClaudeCode(options: AssistantOptions) {
  const { origin, key, model, prompt, home, config, args = [] } = options;
  writeSettings(join(home, '.claude/settings.json'), {
    env: { ANTHROPIC_BASE_URL: origin, ANTHROPIC_AUTH_TOKEN: key, ANTHROPIC_MODEL: model },
    ...config,
  });
  const binary = installed('claude-code', `@anthropic-ai/claude-code-${PLATFORM}/claude`);
  return run(options, [binary, '-p', prompt, ...args]);
}

function runOpencode(options: AssistantOptions) {
  const { origin, key, model, prompt, home, config, args = [] } = options;
  const proxy = {
    npm: forApi(options, {
      chat: '@ai-sdk/openai-compatible',
      responses: '@ai-sdk/openai',
      messages: '@ai-sdk/anthropic',
    }),
    options: { baseURL: `${origin}/v1`, apiKey: key },
    models: { [model]: { limit: { context: 128_000, output: 8192 } } },
  };
  writeSettings(join(home, '.config/opencode/opencode.json'), {
    model: `proxy/${model}`,
    autoupdate: false,
    provider: { proxy },
    ...config,
  });
  const binary = installed('opencode', `opencode-${PLATFORM}/bin/opencode`);
  return run(options, [binary, 'run', ...args, prompt], { OPENCODE_DISABLE_MODELS_FETCH: '1' });
}

function runContinue(options: AssistantOptions) {
  const { origin, key, model, prompt, home, config, args = [] } = options;
  const entry = {
    name: model,
    provider: forApi(options, { chat: 'openai', messages: 'anthropic' }),
    model,
    apiBase: `${origin}/v1`,
    apiKey: key,
    roles: ['chat'],
    capabilities: ['tool_use'],
    ...config,
  };
  // JSON is valid YAML.
  const file = join(home, '.continue/config.yaml');
  writeSettings(file, { name: 'proxy', version: '1.0.0', schema: 'v1', models: [entry] });
  const script = installed('continue', '@continuedev/cli/dist/cn.js');
  return run(options, [process.execPath, script, '--config', file, ...args, '-p', prompt]);
}

function runCopilot(options: AssistantOptions) {
  const { origin, key, model, prompt, args = [] } = options;
  const openai = { COPILOT_PROVIDER_TYPE: 'openai', COPILOT_PROVIDER_BASE_URL: `${origin}/v1` };
  const provider = forApi(options, {
    chat: openai,
    responses: { ...openai, COPILOT_PROVIDER_WIRE_API: 'responses' },
    messages: { COPILOT_PROVIDER_TYPE: 'anthropic', COPILOT_PROVIDER_BASE_URL: origin },
  });
  const env = { ...provider, COPILOT_PROVIDER_API_KEY: key, COPILOT_MODEL: model, COPILOT_OFFLINE: 'true' };
  const binary = installed('copilot', `@github/copilot-${PLATFORM}/copilot`);
  return run(options, [binary, '-p', prompt, '--no-auto-update', ...args], env);
}

async function runCline(options: AssistantOptions) {
  const { origin, key, model, prompt, api, args = [] } = options;
  if (api === 'ollama' && new URL(origin).port !== '11434') {
    throw new Error('Cline takes no base URL for Ollama, so the server must be on port 11434');
  }
  const provider = forApi(options, {
    chat: ['--provider', 'openai-compatible', '--baseurl', `${origin}/v1`],
    ollama: ['--provider', 'ollama'],
  });
  const binary = installed('cline', `@cline/cli-${PLATFORM}/bin/cline`);
  const auth = await run(options, [binary, 'auth', ...provider, '--apikey', key, '--modelid', model]);
  if (auth.code !== 0) return auth;
  // Without --act it keeps asking, with no pause, until the model calls submit_and_exit.
  // Without the local backend it can leave a daemon running.
  return run(options, [binary, '--act', ...args, prompt], { CLINE_SESSION_BACKEND_MODE: 'local' });
}

function installed(assistant, path) {
  return join(assistantDir(assistant), 'node_modules', path);
}

function forApi({ api = 'chat' }: AssistantOptions, choices) {
  if (!choices[api]) throw new Error(`api must be one of: ${Object.keys(choices).join(', ')}`);
  return choices[api];
}

function writeSettings(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content, null, 2));
}

async function run(
  { cwd, home, env, timeoutMs = 120_000 }: AssistantOptions,
  [command, ...args],
  recipeEnv = {},
) {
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
      PATH: '/usr/bin:/bin',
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
