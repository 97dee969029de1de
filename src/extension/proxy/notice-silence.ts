// A frozen proxy keeps its connections open, so only a question shows that it has stopped answering.
import { text } from 'node:stream/consumers';
import { SECOND, sleep, systemClock } from '../../base/clock';
import { unlessAborted } from '../../base/unless-aborted';
import { Connection } from '../../server/owner/connection';

const LOCAL_PAUSE_MS = 2 * SECOND;
const REMOTE_PAUSE_MS = 15 * SECOND;
const ANSWER_LIMIT_MS = 3 * SECOND;
/** One miss may only mean that this window's own thread was held up. */
const MISSES_FOR_SILENCE = 2;

async function answers(url: string, isLocal: boolean, signal: AbortSignal): Promise<boolean> {
  const connection = new Connection(url);
  const limit = AbortSignal.timeout(ANSWER_LIMIT_MS);
  const ask = async (): Promise<unknown> =>
    isLocal ? connection.challenge() : text(await connection.send({ method: 'GET', path: '/healthz' }));
  // A refusal is no silence: the state's own connection ends when the proxy does.
  await unlessAborted(ask(), AbortSignal.any([signal, limit])).catch(() => undefined);
  connection.close();
  return !limit.aborted;
}

/** Calls back when the proxy falls silent and when it answers again, until the signal aborts. */
export async function noticeSilence(
  url: string,
  isLocal: boolean,
  onChange: (isSilent: boolean) => void,
  signal: AbortSignal,
): Promise<void> {
  let misses = 0;
  while (!signal.aborted) {
    if (misses === 0) await sleep(systemClock, isLocal ? LOCAL_PAUSE_MS : REMOTE_PAUSE_MS, signal);
    if (signal.aborted) return;
    const wasSilent = misses >= MISSES_FOR_SILENCE;
    misses = (await answers(url, isLocal, signal)) ? 0 : misses + 1;
    const isSilent = misses >= MISSES_FOR_SILENCE;
    if (isSilent !== wasSilent && !signal.aborted) onChange(isSilent);
  }
}
