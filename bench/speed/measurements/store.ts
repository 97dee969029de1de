// How long a save holds up a stream when the store is at its bounds.
import { sendFrames, textStream, wholeAnswer, words } from '../support/chat-answers';
import { checkAnswer } from '../support/check-answer';
import { encode, send } from '../support/client';
import { fillStore } from '../support/full-store';
import { startProvider } from '../support/provider';
import { against, printTable } from '../support/report';
import { chainConfig, newHome, startTurnout } from '../support/turnout';
import { WORKLOADS } from '../support/workloads';

const CHUNK_PAUSE_MS = 2;
const WORDS = words(5000);
const MOST_STALL_MS = 50;
const MOST_MB = 280;

export async function store(): Promise<void> {
  const { path, body, answer } = WORKLOADS.small;
  const provider = await startProvider((response, tail) => {
    if (tail.includes('"stream":true')) sendFrames(response, textStream(WORDS), CHUNK_PAUSE_MS);
    else response.end(wholeAnswer(answer));
  });
  const [home, config] = [newHome(), chainConfig(provider.url)];
  const sizeMb = await fillStore(home, config, 1);
  const turnout = await startTurnout(config, { home });
  const ask = async (): Promise<void> =>
    checkAnswer(await send(turnout, path, encode({ model: 'build', ...body })), answer);
  await ask();
  let isStreaming = true;
  const streaming = send(turnout, path, encode({ model: 'build', ...body, stream: true })).finally(() => {
    isStreaming = false;
  });
  // Other requests meanwhile, so that each save also replaces the whole request log.
  while (isStreaming) await ask();
  const reply = await streaming;
  checkAnswer(reply, WORDS.join(''));
  const stall = against(reply.longestPauseMs, MOST_STALL_MS, ' ms');
  printTable(
    ['Store', 'Longest pause in a stream', 'Peak memory'],
    [[`${sizeMb.toFixed(0)} MB`, stall, against(turnout.program.peakMb, MOST_MB, ' MB')]],
  );
  await turnout.program.stop();
  provider.close();
}
