import { resolve } from 'node:path';
import { connectToOwner } from '../../admin-client/admin-client';
import { ensureProxy } from '../../background/ensure-proxy';
import { logPath } from '../../background/log-file';
import { currentClaim } from '../../server/owner/claims';
import { type Command, print } from '../command';
import { describePlace } from '../describe-place';
import { readServeOptions, SERVE_OPTIONS } from '../serve-options';

export const start: Command = {
  name: 'start',
  help: 'Run the proxy in the background, unless it is running',
  options: { ...SERVE_OPTIONS, workspace: { value: 'NAME', help: 'One proxy serves every workspace' } },
  async run(invocation) {
    const { home, env } = invocation;
    const settings = readServeOptions(invocation, start);
    const wasRunning = (await connectToOwner(home, env)) !== undefined;
    const configPath = settings.configPath && resolve(settings.configPath);
    const proxy = await ensureProxy(home, env, { ...settings, configPath });

    print(`listening on ${proxy.url}`);
    if (wasRunning) {
      print(`Turnout was already running ${describePlace(currentClaim(home))}.`);
      if (Object.values(settings).some((value) => value !== undefined && value !== false)) {
        print('Your options were not applied. Stop it first.');
      }
      return 0;
    }
    print(`Turnout runs in the background until \`turnout stop\`, or a day with no request.`);
    print(`Its log is ${logPath(home)}`);
    const { config } = await proxy.state();
    if (config.demo) print(`Its answers are simulated. Add a real provider in ${config.path}`);
    return 0;
  },
};
