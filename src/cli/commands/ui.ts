import { spawn } from 'node:child_process';
import { workspacePrefix } from '../../admin-client/admin-client';
import { type Command, print, requireProxy, WORKSPACE_OPTION } from '../command';

function openerFor(env: NodeJS.ProcessEnv): string[] | undefined {
  if (env.BROWSER) return [env.BROWSER];
  if (process.platform === 'darwin') return ['open'];
  if (process.platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler'];
  return env.DISPLAY || env.WAYLAND_DISPLAY ? ['xdg-open'] : undefined;
}

export const ui: Command = {
  name: 'ui',
  help: 'Open the agents and their activity in a browser',
  options: { ...WORKSPACE_OPTION, 'no-open': { help: 'Only print the address' } },
  async run(invocation) {
    const proxy = await requireProxy(invocation);
    const prefix = workspacePrefix(invocation.text('workspace'));
    const newLink = async (): Promise<string> => {
      const { code } = await proxy.call<{ code: string }>('POST', `${prefix}/admin/ui-code`);
      return `${proxy.url}${prefix}/ui#code=${code}`;
    };
    print(await newLink());

    const [program, ...args] = (!invocation.isSet('no-open') && openerFor(invocation.env)) || [];
    if (program === undefined) return 0;
    // The browser gets a code of its own, so the printed link still works, which also covers a failure here.
    const browser = spawn(program, [...args, await newLink()], { detached: true, stdio: 'ignore' });
    browser.on('error', () => undefined).unref();
    return 0;
  },
};
