// From the start of the process to its first answer, and what it uses while nothing happens.
import { setTimeout as delay } from 'node:timers/promises';
import { checkAnswer } from '../support/check-answer';
import { encode, send } from '../support/client';
import { startUpstream } from '../support/program';
import { against, median, printTable } from '../support/report';
import { chainConfig, newHome, startTurnout, type Turnout } from '../support/turnout';
import { WORKLOADS } from '../support/workloads';

const STARTS = 7;
const MOST_START_MS = 500;
const MOST_IDLE_MB = 80;
/** V8 shrinks its heap in three collections during the first half minute of quiet. */
const SETTLE_MS = 40_000;
const IDLE_MS = 20_000;

async function startAndAsk(upstream: string, home: string): Promise<Turnout> {
  const { path, body, answer } = WORKLOADS.small;
  const turnout = await startTurnout(chainConfig(upstream), { home });
  checkAnswer(await send(turnout, path, encode({ model: 'build', ...body })), answer);
  return turnout;
}

export async function startUp(): Promise<void> {
  const upstream = await startUpstream();
  const home = newHome();
  const times: number[] = [];
  while (times.length < STARTS) {
    const startedAt = performance.now();
    const { program } = await startAndAsk(upstream.url, home);
    times.push(performance.now() - startedAt);
    await program.stop('SIGTERM');
  }
  const { program } = await startAndAsk(upstream.url, home);
  await delay(SETTLE_MS);
  const before = program.cpuMs;
  await delay(IDLE_MS);
  printTable(
    ['From start to the first answer', `CPU in ${IDLE_MS / 1000} idle seconds`, 'Idle memory'],
    [
      [
        against(median(times), MOST_START_MS, ' ms'),
        `${program.cpuMs - before} ms`,
        against(program.memoryMb, MOST_IDLE_MB, ' MB'),
      ],
    ],
  );
  await Promise.all([program.stop(), upstream.stop()]);
}
