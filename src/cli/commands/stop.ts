import { stopProxy } from '../../background/stop-proxy';
import { forgetWanted } from '../../background/wanted';
import { type Command, print } from '../command';

export const stop: Command = {
  name: 'stop',
  help: 'Stop the proxy, once its answers have finished',
  options: { workspace: { value: 'NAME', help: 'One proxy serves every workspace' } },
  async run({ home, env }) {
    forgetWanted(home);
    print((await stopProxy(home, env)) ? 'Turnout has stopped.' : `Turnout is not running for ${home.dir}.`);
    return 0;
  },
};
