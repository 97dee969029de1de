import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withWorkspace } from '../../assistants/assistant';
import { bypassCompanyProxy } from '../../assistants/company-proxy';
import { endpointOf } from '../../assistants/endpoint';
import { findLauncher } from '../../assistants/find-launcher';
import { ensureProxy } from '../../background/ensure-proxy';
import { messageOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import { loadSecrets } from '../../config/home';
import { type Command, printError, WORKSPACE_OPTION } from '../command';
import { findProgram, runProgram } from '../run-program';

export const run: Command = {
  name: 'run',
  operands: ['NAME'],
  passesOn: 'ARGS',
  help: 'Run one session of an assistant through Turnout, with its settings unchanged',
  options: WORKSPACE_OPTION,
  async run({ home, env, operands: [id = ''], passedOn, text }) {
    const launch = findLauncher(id);
    const workspace = text('workspace');
    const state = await (await ensureProxy(home, env)).state(workspace);
    if (state.active_agent === undefined) {
      throw new UserError('no_agent', `There is no agent to answer. Add one in ${state.config.path}`);
    }
    // Standard output is the assistant's alone.
    if (state.config.demo)
      printError(`Turnout's answers are simulated. Add a provider in ${state.config.path}`);
    const endpoint = withWorkspace(endpointOf(state, loadSecrets(home, env).clientKey), workspace);

    const folder = mkdtempSync(join(tmpdir(), 'turnout-run-'));
    const writeFile = (name: string, content: string): string => {
      writeFileSync(join(folder, name), content, { mode: 0o600 });
      return join(folder, name);
    };
    try {
      const { program, args, env: variables } = launch({ endpoint, args: passedOn, env, writeFile });
      const path = findProgram(program, env);
      if (!path)
        throw new UserError('no_program', `There is no \`${program}\` on the PATH. Install it first.`);
      // The launcher sets this one, with which an editor that the assistant opens would not start.
      const sessionEnv = {
        ...env,
        ELECTRON_RUN_AS_NODE: undefined,
        ...bypassCompanyProxy(env),
        ...variables,
      };
      return await runProgram(path, args, sessionEnv).catch((error: unknown) => {
        throw new UserError('no_program', `${path} could not be started: ${messageOf(error)}`);
      });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
