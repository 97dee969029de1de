import { delimiter } from 'node:path';
import { launcherDir, writeLauncher } from '../../background/launcher';
import { messageOf } from '../../base/thrown';
import type { Services } from '../services';
import { noteHome } from './noted-home';

/** Puts `turnout` in the home and on the path of this window's terminals. */
export function provideCommand({ context, home, output }: Services): void {
  try {
    writeLauncher(home);
    if (process.env.TURNOUT_HOME) noteHome(home);
  } catch (error) {
    output.warn(`The turnout command could not be set up: ${messageOf(error)}`);
  }
  const variables = context.environmentVariableCollection;
  variables.description = 'Adds the `turnout` command';
  // Last, so that one from npm wins. A login shell sets its own path, after which shell integration adds it again.
  variables.append('PATH', delimiter + launcherDir(home), {
    applyAtProcessCreation: true,
    applyAtShellIntegration: true,
  });
}
