import { join } from 'node:path';
import { CLIENT_KEY_FILE, loadSecrets } from '../../config/home';
import { isNewerThanOwner } from '../../server/owner/claims';
import { type Command, print } from '../command';

export const key: Command = {
  name: 'key',
  help: 'Print the client key',
  options: { workspace: { value: 'NAME', help: 'Every workspace has the same key' } },
  async run({ home, env }) {
    print(loadSecrets(home, env).clientKey);
    if (!env.TURNOUT_API_KEY?.trim() && isNewerThanOwner(home, join(home.dir, CLIENT_KEY_FILE))) {
      process.stderr.write(
        'This key is newer than the running Turnout. Restart Turnout before you use it.\n',
      );
    }
    return 0;
  },
};
