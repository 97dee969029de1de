// A program under measurement, as Linux's /proc shows it.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

const MS_PER_TICK = 10;
const KEPT_ERROR_LENGTH = 2000;

export async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** One of `bench/speed/programs`, which are built beside the benchmark. */
export function programPath(name: string): string {
  return join(import.meta.dirname, `${name}.mjs`);
}

function accepts(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(() => true)
    .catch(() => false)
    .finally(() => socket.destroy());
}

export class Program {
  readonly url: string;
  readonly child: ChildProcess;
  private readonly port: number;
  private readonly exited: Promise<unknown>;
  private errors = '';

  /** `args` must make it listen on `port`. */
  constructor(port: number, args: string[], env: NodeJS.ProcessEnv = {}, executable = process.execPath) {
    this.port = port;
    this.url = `http://127.0.0.1:${port}`;
    const child = spawn(executable, args, { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
    child.stderr?.on('data', (text) => {
      this.errors = `${this.errors}${text}`.slice(-KEPT_ERROR_LENGTH);
    });
    const kill = (): boolean => child.kill('SIGKILL');
    process.once('exit', kill);
    this.exited = once(child, 'exit').then(() => process.off('exit', kill));
    this.child = child;
  }

  async listening(): Promise<this> {
    while (!(await accepts(this.port))) {
      if (this.child.exitCode !== null) throw new Error(`It ended before it listened: ${this.errors}`);
      await delay(5);
    }
    return this;
  }

  /** User and system time of all its threads. */
  get cpuMs(): number {
    const fields = this.read('stat').split(') ')[1]?.split(' ') ?? [];
    return (Number(fields[11]) + Number(fields[12])) * MS_PER_TICK;
  }

  get memoryMb(): number {
    return this.megabytes('VmRSS');
  }

  get peakMb(): number {
    return this.megabytes('VmHWM');
  }

  get socketCount(): number {
    const folder = `/proc/${this.child.pid}/fd`;
    return readdirSync(folder).filter((file) => readlinkSync(join(folder, file)).startsWith('socket:'))
      .length;
  }

  async stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    this.child.kill(signal);
    await this.exited;
  }

  private megabytes(field: string): number {
    return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(this.read('status'))?.[1]) / 1024;
  }

  private read(file: string): string {
    return readFileSync(`/proc/${this.child.pid}/${file}`, 'utf8');
  }
}

export async function startUpstream(): Promise<Program> {
  const port = await freePort();
  return new Program(port, [programPath('upstream'), `${port}`]).listening();
}
