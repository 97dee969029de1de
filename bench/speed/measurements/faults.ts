// A thousand streams at once on a bad day.
import { askAndCheck, startBadDay } from '../support/bad-day';
import { repeat } from '../support/client';
import { against, printTable } from '../support/report';
import { startTurnout } from '../support/turnout';

const STREAMS = 1000;
const CHUNK_PAUSE_MS = 100;
const MOST_MB = 300;

export async function faults(): Promise<void> {
  const day = await startBadDay(CHUNK_PAUSE_MS);
  const turnout = await startTurnout(day.config);
  const { program } = turnout;
  await repeat(8, 8, (question) => askAndCheck(turnout, question));
  const [beforeMb, failuresBefore] = [program.memoryMb, day.counts.failures];
  day.gather(STREAMS);
  await repeat(STREAMS, STREAMS, (question) => askAndCheck(turnout, question));
  const perStreamKb = ((program.peakMb - beforeMb) * 1024) / STREAMS;
  printTable(
    ['Right answers, all at once', 'Failed attempts', 'Peak memory', 'For each stream'],
    [
      [
        STREAMS,
        day.counts.failures - failuresBefore,
        against(program.peakMb, MOST_MB, ' MB'),
        `${perStreamKb.toFixed(0)} KB`,
      ],
    ],
  );
  await program.stop();
  day.close();
}
