// Runs a program that prints a secret. Nothing that it prints may get into an error.
import { type ChildProcess, spawn } from 'node:child_process';
import { codeOf } from '../../base/thrown';

/** `fault` follows the program's name in a sentence. */
export type ProgramResult = { output: string; fault?: undefined } | { fault: string };

const MAX_OUTPUT_BYTES = 64 * 1024;
/** A password manager may leave an agent behind that keeps the output open. */
const LINGER_MS = 250;
const HAS_GROUPS = process.platform !== 'win32';

function describeStartFault(error: unknown): string {
  const code = codeOf(error);
  return code === 'ENOENT' ? 'was not found' : `could not be started (${code})`;
}

/** With whatever it has started, since it is often a script. */
function stop(child: ChildProcess): void {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  try {
    process.kill(HAS_GROUPS ? -child.pid : child.pid, 'SIGKILL');
  } catch {
    // It has just ended.
  }
}

function watch(child: ChildProcess, signal: AbortSignal): Promise<ProgramResult> {
  return new Promise((resolve) => {
    let output = Buffer.alloc(0);
    const finish = (result: ProgramResult): void => {
      signal.removeEventListener('abort', cancel);
      stop(child);
      child.stdout?.destroy();
      resolve(result);
    };
    const cancel = (): void => finish({ fault: 'was stopped' });
    signal.addEventListener('abort', cancel);
    child.stdout?.on('data', (chunk: Buffer) => {
      output = Buffer.concat([output, chunk]);
      if (output.length > MAX_OUTPUT_BYTES) finish({ fault: 'printed far more than a key' });
    });
    child.on('error', (error) => finish({ fault: describeStartFault(error) }));
    child.on('exit', () => setTimeout(() => child.stdout?.destroy(), LINGER_MS).unref());
    child.on('close', (code, endedBy) => {
      if (code === 0) finish({ output: output.toString().trim() });
      else finish({ fault: code === null ? `was ended by ${endedBy}` : `failed with exit code ${code}` });
    });
  });
}

/** With no shell and no input. It never rejects. */
export async function runProgram(
  [program = '', ...args]: string[],
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
): Promise<ProgramResult> {
  try {
    signal.throwIfAborted();
    const options = { env, detached: HAS_GROUPS, windowsHide: true };
    return await watch(spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'ignore'] }), signal);
  } catch (error) {
    return { fault: describeStartFault(error) };
  }
}
