import { loadSecrets } from '../../config/home';
import { type Command, print } from '../command';

export const key: Command = {
  name: 'key',
  help: 'Print the client key',
  options: { workspace: { value: 'NAME', help: 'Every workspace has the same key' } },
  async run({ home, env }) {
    print(loadSecrets(home, env).clientKey);
    return 0;
  },
};
