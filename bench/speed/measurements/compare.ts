// CPU time for each request, and peak memory, of each proxy on the same work in one run.

import { join } from 'node:path';
import { checkAnswer } from '../support/check-answer';
import { type Endpoint, encode, repeat, send } from '../support/client';
import { startLiteLlm } from '../support/litellm';
import { freePort, Program, programPath, startUpstream } from '../support/program';
import { against, median, printTable } from '../support/report';
import { chainConfig, startTurnout } from '../support/turnout';
import { WORKLOADS, type WorkloadName } from '../support/workloads';

interface Subject extends Endpoint {
  program: Program;
  model: string;
  lacks?: WorkloadName;
  /** The part of each workload that it gets, where all of it would take many minutes. */
  share?: number;
}

export interface CompareOptions {
  /** The folder where the other proxies are installed. Without it they are left out. */
  peers?: string;
  /** The folder for Turnout's CPU profiles. */
  profile?: string;
  rounds: number;
}

type Starter = (upstream: string, port: number) => Promise<Subject>;
type Round = Record<WorkloadName | 'peakMb', number>;

const AT_ONCE = 8;
const NAMES = Object.keys(WORKLOADS) as WorkloadName[];
const MOST_TIMES_PIPE: Record<WorkloadName, number> = { small: 2, turn: 1.6, translated: 1.6 };
const MOST_MB = 170;

async function start(port: number, args: string[], extras?: Partial<Subject>): Promise<Subject> {
  const program = await new Program(port, args, { NODE_ENV: 'production' }).listening();
  return { program, url: program.url, model: 'm', ...extras };
}

function peersIn(folder: string): Record<string, Starter> {
  const portkey = join(folder, 'node_modules/@portkey-ai/gateway/build/start-server.js');
  const engine = join(folder, 'node_modules/@musistudio/llms/dist/cjs/server.cjs');
  return {
    Portkey(upstream, port) {
      const route = { 'x-portkey-provider': 'openai', 'x-portkey-custom-host': `${upstream}/v1` };
      const headers = { ...route, authorization: 'Bearer k' };
      return start(port, [portkey, `--port=${port}`, '--headless'], { headers, lacks: 'translated' });
    },
    'claude-code-router'(upstream, port) {
      const api_base_url = `${upstream}/v1/chat/completions`;
      const providers = [{ name: 'p', api_key: 'k', models: ['m'], api_base_url }];
      const options = { logger: false, initialConfig: { HOST: '127.0.0.1', PORT: `${port}`, providers } };
      const script = `new (require(${JSON.stringify(engine)}).default)(${JSON.stringify(options)}).start()`;
      return start(port, ['-e', script], { model: 'p,m' });
    },
    async LiteLLM(upstream, port) {
      const program = await startLiteLlm(folder, upstream, port);
      return { program, url: program.url, model: 'm', share: 0.1 };
    },
  };
}

function starters({ peers, profile }: CompareOptions): Record<string, Starter> {
  const nodeFlags = profile ? ['--cpu-prof', `--cpu-prof-dir=${profile}`] : [];
  return {
    pipe: (upstream, port) => start(port, [programPath('pipe'), `${port}`, upstream]),
    Turnout: async (upstream) => ({
      ...(await startTurnout(chainConfig(upstream), { nodeFlags })),
      model: 'build',
    }),
    ...(peers && peersIn(peers)),
  };
}

/** Answers are checked afterwards, so that the client leaves the machine to the proxy meanwhile. */
async function cpuMsPerRequest(subject: Subject, name: WorkloadName): Promise<number> {
  const { path, body, answer } = WORKLOADS[name];
  const count = WORKLOADS[name].count * (subject.share ?? 1);
  const bytes = encode({ model: subject.model, ...body });
  const replies: Awaited<ReturnType<typeof send>>[] = [];
  const ask = async (): Promise<number> => replies.push(await send(subject, path, bytes));
  await repeat(Math.ceil(count / 2), AT_ONCE, ask);
  const before = subject.program.cpuMs;
  await repeat(count, AT_ONCE, ask);
  const cpuMs = subject.program.cpuMs - before;
  for (const reply of replies) checkAnswer(reply, answer);
  return cpuMs / count;
}

async function playRound(subject: Subject, signal: NodeJS.Signals): Promise<Round> {
  const round: Round = { small: Number.NaN, turn: Number.NaN, translated: Number.NaN, peakMb: 0 };
  for (const name of NAMES) {
    if (name !== subject.lacks) round[name] = await cpuMsPerRequest(subject, name);
  }
  round.peakMb = subject.program.peakMb;
  await subject.program.stop(signal);
  return round;
}

function describe(subject: string, rounds: Round[], pipes: Round[]): string[] {
  const costs = NAMES.map((name) => {
    const ms = median(rounds.map((round) => round[name]));
    if (Number.isNaN(ms)) return 'not measured';
    const times = median(rounds.map((round, index) => round[name] / (pipes[index]?.[name] ?? Number.NaN)));
    const multiple =
      subject === 'Turnout' ? against(times, MOST_TIMES_PIPE[name], '×', 2) : `${times.toFixed(2)}×`;
    return `${ms.toFixed(2)} ms, ${multiple}`;
  });
  const peakMb = median(rounds.map((round) => round.peakMb));
  return [
    subject,
    ...costs,
    subject === 'Turnout' ? against(peakMb, MOST_MB, ' MB') : `${peakMb.toFixed(0)} MB`,
  ];
}

export async function compare(options: CompareOptions): Promise<void> {
  const upstream = await startUpstream();
  const results: Record<string, Round[]> = {};
  for (let played = 0; played < options.rounds; played++) {
    for (const [name, starter] of Object.entries(starters(options))) {
      // Node writes a profile only at a clean exit.
      const signal = name === 'Turnout' ? 'SIGTERM' : 'SIGKILL';
      const round = await playRound(await starter(upstream.url, await freePort()), signal);
      results[name] = [...(results[name] ?? []), round];
    }
  }
  await upstream.stop();
  const rows = Object.entries(results).map(([name, rounds]) => describe(name, rounds, results.pipe ?? []));
  printTable(['Proxy', ...NAMES, 'Peak memory'], rows);
}
