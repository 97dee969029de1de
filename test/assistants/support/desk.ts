// What a user has in front of them: an empty home, a project folder, and the built `turnout` serving.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished } from 'vitest';
import { locateHome } from '../../../src/config/home';
import { runCline, startAssistant } from '../../support/assistants';
import { CLI, startServe } from '../../support/cli';
import { type Flavour, type StrictProvider, startStrictProvider } from '../../support/strict';

export async function provider(flavour: Flavour) {
  const started = await startStrictProvider(flavour);
  onTestFinished(() => started.close());
  return started;
}

/** A config whose one agent tries these providers in order. */
export function chainOf(providers: StrictProvider[], target = {}) {
  const models = providers.map(({ model }, index) => ({ provider: `p${index}`, model, ...target }));
  return {
    providers: Object.fromEntries(providers.map(({ config }, index) => [`p${index}`, config])),
    agents: { build: { models } },
    governance: { retry_base_ms: 10 },
  };
}

/** Does with the printed values what their instructions say. Returns the variables to set. */
async function pasteValues(id, printed, place) {
  if (id === 'cline') {
    const field = (label) => new RegExp(`${label}: +(\\S+)`).exec(printed)[1];
    const flags = [
      '--baseurl',
      field('Base URL'),
      '--apikey',
      field('API key'),
      '--modelid',
      field('Model ID'),
    ];
    expect(await runCline(place, ['auth', '--provider', 'openai-compatible', ...flags])).toMatchObject({
      code: 0,
    });
  }
  return Object.fromEntries([...printed.matchAll(/export (\w+)='(.*)'/g)].map((match) => match.slice(1)));
}

export async function openDesk(config) {
  const root = mkdtempSync(join(tmpdir(), 'turnout-desk-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const home = join(root, 'home');
  const cwd = join(root, 'project');
  mkdirSync(join(home, '.turnout'), { recursive: true });
  mkdirSync(cwd);
  writeFileSync(join(home, '.turnout/config.jsonc'), JSON.stringify(config));
  const env = {
    HOME: home,
    TURNOUT_HOME: join(home, '.turnout'),
    TURNOUT_API_KEY: '',
    TURNOUT_ADMIN_TOKEN: '',
  };
  const proxy = await startServe(locateHome(env), ['--port', '0'], env);

  async function turnout(...args) {
    const { stdout } = await promisify(execFile)(process.execPath, [CLI, ...args], { env, cwd });
    return stdout;
  }

  /** Returns the way to start the assistant, which is told nothing but what `connect` wrote or printed. */
  async function connect(id, ...flags) {
    const variables = await pasteValues(id, await turnout('connect', id, '--yes', ...flags), { home, cwd });
    return (prompt, options = {}) =>
      startAssistant[id]({ home, cwd, prompt, ...options, env: { ...variables, ...options.env } });
  }

  function writeNote(name, text) {
    writeFileSync(join(cwd, name), text);
    return join(cwd, name);
  }

  return { home, cwd, proxy, turnout, connect, writeNote };
}
