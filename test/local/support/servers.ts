// Starts a real llama-server or a real Ollama on loopback, with the tiny model. Each gets a temporary home and an
// empty environment, but the network is not cut here: run the tests under scripts/run-offline.mjs.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { closeSync, linkSync, mkdtempSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { modelServerDir } from '../../../scripts/test-programs.mjs';
import { endProcessGroup } from '../../support/assistants.ts';
import { freePort } from '../../support/free-port.ts';
import { afterUse } from '../../support/lifetime.ts';
import { CHAT, FIM, PLAIN } from './templates.ts';
import { writeTinyModel } from './tiny-model.ts';

const LLAMA_SERVER = join(modelServerDir('llama.cpp'), 'bin/llama-server');
const OLLAMA = join(modelServerDir('ollama'), 'bin/ollama');
/** Four times the default's speed on long prompts. */
const FAST = ['-t', '1', '-fa', 'off', '-ctk', 'f32', '-ctv', 'f32'];

/** The options of `writeTinyModel`, with a template and further lines for the Modelfile. */
const OLLAMA_MODELS = {
  tiny: { template: CHAT },
  'tiny-8k': { template: CHAT, context: 8192 },
  'tiny-set': { template: CHAT, lines: ['PARAMETER num_ctx 8192'] },
  'tiny-plain': { template: PLAIN, thinks: false },
  'tiny-fim': { template: FIM, thinks: false },
  'tiny-embed': { template: '{{ .Prompt }}', embeds: true, context: 2048 },
};

function newHome() {
  const home = mkdtempSync(join(tmpdir(), 'local-server-'));
  afterUse(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  return home;
}

async function start(command: string, args: string[], { home, port, env = {}, route, status = 200 }) {
  // Its own process group, so that Ollama's runners end with it.
  const child = spawn(command, args, { detached: true, env: { HOME: home, TMPDIR: home, ...env } });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      log += chunk;
    });
  }
  const kill = () => endProcessGroup(child);
  afterUse(kill);
  const url = `http://127.0.0.1:${port}`;
  const answers = async () =>
    expect((await fetch(url + route).catch(() => undefined))?.status, log).toBe(status);
  await vi.waitFor(answers, { timeout: 60_000, interval: 50 });
  return { url, log: () => log, kill };
}

/** Serves one model, `tiny`. With `loading` it answers 503 until `finishLoading()`, as it does while it reads a large file. */
export async function startLlama({ context = 65_536, args = [], model = {}, loading = false } = {}) {
  const home = newHome();
  const [file, pipe] = [join(home, 'tiny.gguf'), join(home, 'pipe')];
  if (loading) {
    execFileSync('mkfifo', [pipe]);
    linkSync(pipe, file);
  } else {
    writeTinyModel(file, model);
  }
  const port = await freePort();
  const flags = ['-m', file, '--alias', 'tiny', '--port', `${port}`, '-c', `${context}`, '--offline'];
  const server = await start(LLAMA_SERVER, [...flags, ...FAST, ...args], {
    home,
    port,
    route: '/health',
    status: loading ? 503 : 200,
  });
  // Its first look at the file only sizes the memory, and may fail.
  const finishLoading = () => {
    renameSync(writeTinyModel(join(home, 'whole.gguf'), model), file);
    closeSync(openSync(pipe, 'w'));
  };
  return { ...server, finishLoading, config: { preset: 'llamacpp', base_url: `${server.url}/v1` } };
}

/** Runs the `ollama` command against `host`. */
export function ollamaCommand(host: string, args: string[]) {
  const env = { HOME: newHome(), OLLAMA_HOST: host };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(OLLAMA, args, { timeout: 120_000, env }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin?.end();
  });
}

export async function startOllama(models: (keyof typeof OLLAMA_MODELS)[] = ['tiny'], chosenPort?: number) {
  const home = newHome();
  const port = chosenPort ?? (await freePort());
  const env = { OLLAMA_HOST: `127.0.0.1:${port}`, OLLAMA_NO_CLOUD: '1' };
  const server = await start(OLLAMA, ['serve'], { home, port, env, route: '/api/version' });
  for (const name of models) {
    const { template, lines = [], ...options } = OLLAMA_MODELS[name];
    const modelfile = join(home, 'Modelfile');
    const from = writeTinyModel(join(home, 'tiny.gguf'), options);
    writeFileSync(
      modelfile,
      [`FROM ${from}`, `TEMPLATE """${template}"""`, 'PARAMETER num_thread 1', ...lines].join('\n'),
    );
    expect(await ollamaCommand(server.url, ['create', name, '-f', modelfile])).toMatchObject({ code: 0 });
  }
  /** The window with which it has loaded the model. */
  const windowOf = async (model: string) => {
    const { models: loaded } = await (await fetch(`${server.url}/api/ps`)).json();
    return loaded.find(({ name }) => name === `${model}:latest`)?.context_length;
  };
  return { ...server, windowOf, config: { preset: 'ollama', base_url: server.url } };
}
