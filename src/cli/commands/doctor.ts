import { resolve } from 'node:path';
import { type AdminClient, connectToOwner } from '../../admin-client/admin-client';
import type { Expectation } from '../../assistants/key-faults';
import { UserError } from '../../base/user-error';
import { loadSecrets } from '../../config/home';
import { readConfig } from '../../config/live-config';
import type { Config } from '../../config/schema/config';
import type { ProxyState } from '../../server/admin/state-types';
import { portFor } from '../../server/owner/default-port';
import { columns } from '../columns';
import { CONFIG_OPTION, type Command, type Invocation, print, WORKSPACE_OPTION } from '../command';
import { checkAssistants } from '../doctor/check-assistants';
import { checkKeys, checkKeysUntried } from '../doctor/check-keys';
import { checkAbsentProxy, checkRunningProxy } from '../doctor/check-proxy';
import { about, type Finding } from '../doctor/finding';

type ConfigStatus = Pick<ProxyState['config'], 'path' | 'demo' | 'errors' | 'warnings'>;

function checkConfig({ path, demo, errors, warnings }: ConfigStatus): Finding[] {
  const { ok, note, fault } = about('Config');
  const problems = [...errors.map(fault), ...warnings.map(note)];
  if (errors.length > 0) return problems;
  const summary = demo ? note(`Answers are simulated. Add a provider in ${path}`) : ok(`${path} is valid.`);
  return [summary, ...problems];
}

function expectedKey({ home, env }: Invocation, config: Config | undefined): Expectation['key'] {
  return config?.server.auth === 'none' ? undefined : loadSecrets(home, env).clientKey;
}

/** The proxy's own view counts, since it may have keys and variables that this terminal lacks. */
async function examineRunning(invocation: Invocation, proxy: AdminClient): Promise<Finding[]> {
  const { home, env, text } = invocation;
  const state = await proxy.state(text('workspace'));
  const { config, status } = readConfig({ path: state.config.path, required: false, demo: false, env });
  const workspaces = (await proxy.workspaces.list()).map(({ name }) => name);
  // A save of a moment ago may not have reached the proxy yet.
  const errors = state.config.errors.length > 0 ? state.config.errors : status.errors;
  return [
    ...checkConfig({ ...state.config, errors }),
    ...checkRunningProxy(home, state),
    ...(await checkKeys(proxy, state)),
    ...checkAssistants(invocation, { origin: proxy.url, key: expectedKey(invocation, config), workspaces }),
  ];
}

async function examineUnreached(invocation: Invocation, why: UserError | undefined): Promise<Finding[]> {
  const { home, env, text } = invocation;
  const path = resolve(text('config') ?? home.configPath);
  const { config, status } = readConfig({ path, required: text('config') !== undefined, demo: false, env });
  const port = config && portFor(home, config.server.port);
  const origin = port ? `http://127.0.0.1:${port}` : undefined;
  return [
    ...checkConfig(status),
    why ? about('Proxy').fault(why.message) : await checkAbsentProxy(port),
    ...(config ? checkKeysUntried(config) : []),
    ...checkAssistants(invocation, { origin, key: expectedKey(invocation, config) }),
  ];
}

async function examine(invocation: Invocation): Promise<Finding[]> {
  let proxy: AdminClient | undefined;
  try {
    proxy = await connectToOwner(invocation.home, invocation.env);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return examineUnreached(invocation, error);
  }
  return proxy ? examineRunning(invocation, proxy) : examineUnreached(invocation, undefined);
}

export const doctor: Command = {
  name: 'doctor',
  help: 'Check the config, the proxy, the keys and each connected assistant',
  options: { ...CONFIG_OPTION, ...WORKSPACE_OPTION },
  async run(invocation) {
    const findings = await examine(invocation);
    const rows = findings.map(({ level, subject, text }) => [level, `${subject}: ${text}`]);
    const faults = findings.filter(({ level }) => level === 'fault').length;
    const summary = faults === 0 ? 'No faults.' : `${faults} ${faults === 1 ? 'fault' : 'faults'} to fix.`;
    print([...columns(rows, ''), '', summary].join('\n'));
    return faults === 0 ? 0 : 1;
  },
};
