import { join } from 'node:path';
import type { Log } from '../../base/log';
import { loadProxy } from '../../server/load-proxy';
import type { RunningProxy } from '../../server/start-proxy';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import { usageError } from '../arguments';
import { CONFIG_OPTION, type Command, type Invocation, print, printError } from '../command';

const log: Log = (level, message) => printError(`${new Date().toISOString()} ${level}: ${message}`);

function readPort(written: string | undefined): number | undefined {
  if (written === undefined) return undefined;
  if (/^\d+$/.test(written) && Number(written) <= 65535) return Number(written);
  throw usageError('--port must be a number from 0 to 65535.', serve);
}

function quote(text: string): string {
  if (process.platform === 'win32') return `"${text.replaceAll('"', '\\"')}"`;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** This output often ends up in a log, so the shell looks the key up. */
function keyHeader({ home, env }: Invocation): string {
  const file = join(home.dir, 'api-key');
  const isFromEnv = Boolean(env.TURNOUT_API_KEY?.trim());
  if (process.platform !== 'win32') {
    return `-H "Authorization: Bearer ${isFromEnv ? '$TURNOUT_API_KEY' : `$(cat ${quote(file)})`}"`;
  }
  if (isFromEnv) return '-H "Authorization: Bearer %TURNOUT_API_KEY%"';
  return `--variable ${quote(`key@${file}`)} --expand-header "Authorization: Bearer {{key:trim}}"`;
}

function greet({ url, app }: RunningProxy, invocation: Invocation): void {
  const { agentSet, chosen } = app.agentSets.of(DEFAULT_WORKSPACE);
  const agent = agentSet.activeAgent(chosen);
  const [provider] = agentSet.providers.values();
  const ownModel = provider?.config.models[0] ?? provider?.preset.suggestedModel ?? 'MODEL';
  const model = agent ? 'auto' : `${provider?.name}/${ownModel}`;
  const body = JSON.stringify({ model, messages: [{ role: 'user', content: 'Hello' }] });
  const headers = `${keyHeader(invocation)} -H "Content-Type: application/json"`;
  const lines = [`listening on ${url}`, `curl ${url}/v1/chat/completions ${headers} -d ${quote(body)}`];
  if (agent) lines.push(`"auto" is the agent ${agent.name}: ${agent.targets.map(({ id }) => id).join(', ')}`);
  if (app.config.status.detected)
    lines.push(
      `Its providers were found on this machine. To choose your own, edit ${app.config.status.path}`,
    );
  if (app.config.status.demo)
    lines.push(`Its answers are simulated. Add a real provider in ${app.config.status.path}`);
  print(lines.join('\n'));
}

/** After the first signal the handlers are gone, so a second one ends the process at once. */
function untilToldToStop(): Promise<void> {
  const signals = ['SIGTERM', 'SIGINT', 'SIGHUP'] as const;
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of signals) process.off(signal, stop);
      resolve();
    };
    for (const signal of signals) process.on(signal, stop);
  });
}

export const serve: Command = {
  name: 'serve',
  help: 'Run the proxy',
  options: {
    ...CONFIG_OPTION,
    port: { value: 'N', help: 'Listen on this port; 0 picks a free one' },
    host: { value: 'ADDRESS', help: 'Listen on this address instead of loopback' },
    demo: { help: 'Serve simulated providers in place of the configured ones' },
  },
  async run(invocation) {
    const { home, env, text, isSet } = invocation;
    const port = readPort(text('port'));
    const { startProxy } = await loadProxy();
    const proxy = await startProxy({
      home,
      env,
      log,
      port,
      configPath: text('config'),
      host: text('host'),
      demo: isSet('demo'),
      findsOllama: true,
    });
    const stopping = untilToldToStop();
    greet(proxy, invocation);
    await stopping;
    await proxy.close();
    return 0;
  },
};
