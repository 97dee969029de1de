import { keepRuntimeLean } from '../../base/lean-runtime';
import type { Log } from '../../base/log';
import { untilToldToStop } from '../../base/stop-signals';
import { loadProxy } from '../../server/load-proxy';
import type { RunningProxy } from '../../server/start-proxy';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import { type Command, type Invocation, print, printError } from '../command';
import { exampleRequest } from '../example-request';
import { readServeOptions, SERVE_OPTIONS } from '../serve-options';

const log: Log = (level, message) => printError(`${new Date().toISOString()} ${level}: ${message}`);

function greet({ url, app }: RunningProxy, invocation: Invocation): void {
  const { agentSet, chosen } = app.agentSets.of(DEFAULT_WORKSPACE);
  const agent = agentSet.activeAgent(chosen);
  const lines = [`listening on ${url}`, exampleRequest(invocation, url, 'auto')];
  if (agent) lines.push(`"auto" is the agent ${agent.name}: ${agent.targets.map(({ id }) => id).join(', ')}`);
  if (app.config.status.detected)
    lines.push(
      `Its providers were found on this machine. To choose your own, edit ${app.config.status.path}`,
    );
  if (app.config.status.demo)
    lines.push(`Its answers are simulated. Add a real provider in ${app.config.status.path}`);
  print(lines.join('\n'));
}

export const serve: Command = {
  name: 'serve',
  help: 'Run the proxy in this terminal',
  options: SERVE_OPTIONS,
  async run(invocation) {
    const { home, env } = invocation;
    const settings = readServeOptions(invocation, serve);
    keepRuntimeLean();
    const { startProxy } = await loadProxy();
    const proxy = await startProxy({ home, env, log, ...settings, runsIn: 'terminal', findsOllama: true });
    const stopping = untilToldToStop();
    greet(proxy, invocation);
    await Promise.race([stopping, proxy.app.departure.asked]);
    await proxy.close();
    return 0;
  },
};
