import { spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { bundlePath } from '../base/installation';
import { messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { logPath, openLog } from './log-file';
import { BACKGROUND_ARGUMENT, type Orders, type Report } from './orders';

/** What the runtime reads as it starts. The rest may hold keys, and other programs can read an environment. */
const RUNTIME_VARIABLE =
  /^(PATH|HOME|USERPROFILE|SYSTEMROOT|TMPDIR|TE?MP|TZ|LANG|(DY)?LD_LIBRARY_PATH|SSL_CERT_(FILE|DIR)|NODE_EXTRA_CA_CERTS|TURNOUT_HOME)$/i;

function runtimeEnvironment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const needed = Object.entries(env).filter(([name]) => RUNTIME_VARIABLE.test(name));
  // In a desktop editor the runtime is the editor's own program.
  return { ...Object.fromEntries(needed), ELECTRON_RUN_AS_NODE: '1' };
}

/** Starts a proxy that outlives this process, and resolves with its URL. Keys reach it through a pipe. */
export async function startBackground(orders: Orders): Promise<string> {
  const { home, env } = orders;
  const log = openLog(home);
  const child = spawn(process.execPath, [bundlePath('cli.js'), BACKGROUND_ARGUMENT], {
    // Any other folder could not be removed or unmounted for as long as it runs.
    cwd: home.dir,
    env: runtimeEnvironment(env),
    detached: true,
    windowsHide: true,
    stdio: ['pipe', 'pipe', log],
  });
  closeSync(log);
  child.unref();

  let cause = `See ${logPath(home)}`;
  child.on('error', (error) => {
    cause = messageOf(error);
  });
  // A child that could not read its orders gives no report, which is dealt with below.
  child.stdin?.on('error', () => {}).end(JSON.stringify(orders));
  for await (const line of child.stdout ? createInterface({ input: child.stdout }) : []) {
    child.stdout?.destroy();
    const report: Report = JSON.parse(line);
    if ('url' in report) return report.url;
    throw new UserError(report.code, report.message);
  }
  throw new UserError('not_running', `The background process ended as it started. ${cause}`);
}
