// What each kind of bad day costs the user, on the real clock and with no setting changed. The rows run side by side.
import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { MINUTE, SECOND } from '../../../src/base/clock';
import { chunk, STREAM_HEADERS } from '../support/chat-answers';
import { repeat } from '../support/client';
import { type Asking, answersAfter, type Behaviour, Scene, WELL } from '../support/outage-scene';
import { startProvider } from '../support/provider';
import { against, printTable } from '../support/report';
import { startTurnout, type Turnout } from '../support/turnout';

type Row = [name: string, mostSeconds: number, play: (scene: Scene) => Promise<number>];

const hangs: Behaviour = () => {};
const sendsHeaders: Behaviour = (response) => response.writeHead(200, STREAM_HEADERS).flushHeaders();
const beginsAnswer: Behaviour = (response) =>
  response.writeHead(200, STREAM_HEADERS).write(chunk({ content: 'Half' }));

const stallsWithKeepAlives: Behaviour = (response, isCanary) => {
  beginsAnswer(response, isCanary);
  const timer = setInterval(() => response.write(': ping\n\n'), 5 * SECOND);
  response.on('close', () => clearInterval(timer));
};

function once(scene: Scene, behaviour: Behaviour, afterwards: Behaviour): void {
  scene.first = (response, isCanary) => {
    scene.first = afterwards;
    behaviour(response, isCanary);
  };
}

async function waitFor(by: 'first' | 'fallback', scene: Scene, asking?: Asking): Promise<number> {
  const waited = await scene.ask(asking);
  assert.equal(waited.by, by);
  return waited.seconds;
}

function failsOver(behaviour: Behaviour, asking?: Asking): Row[2] {
  return (scene) => {
    scene.first = behaviour;
    return waitFor('fallback', scene, asking);
  };
}

/** Until the error, and then for the retry that an assistant sends. */
async function breaksOff(scene: Scene, behaviour: Behaviour): Promise<number> {
  once(scene, behaviour, hangs);
  const broken = await scene.ask();
  assert.equal(broken.by, undefined);
  return broken.seconds + (await waitFor('fallback', scene));
}

/** Gives the longest wait of a user who works on while the first target hangs. */
async function workThroughOutage(scene: Scene, ms: number): Promise<number> {
  const endsAt = performance.now() + ms;
  await failsOver(hangs)(scene);
  let longest = 0;
  while (performance.now() < endsAt) {
    longest = Math.max(longest, await waitFor('fallback', scene));
    await delay(2 * SECOND);
  }
  return longest;
}

async function cancelsTwice(scene: Scene): Promise<number> {
  scene.first = hangs;
  const asking = { cancelAfterMs: 5 * SECOND };
  const cancelled = [await scene.ask(asking), await scene.ask(asking)];
  return cancelled.reduce((total, { seconds }) => total + seconds, await waitFor('fallback', scene, asking));
}

async function foundByAnother(scene: Scene): Promise<number> {
  await failsOver(hangs, { agent: 'other' })(scene);
  return waitFor('fallback', scene);
}

async function comesBack(scene: Scene): Promise<number> {
  await workThroughOutage(scene, 7 * MINUTE);
  scene.first = WELL;
  const backAt = performance.now();
  while ((await scene.ask()).by !== 'first') await delay(2 * SECOND);
  return (performance.now() - backAt) / SECOND;
}

function limitedOnce(scene: Scene): Promise<number> {
  once(scene, (response) => response.writeHead(429).end(), answersAfter(0));
  return waitFor('first', scene, { agent: 'alone' });
}

function thinks(scene: Scene): Promise<number> {
  scene.first = (response, isCanary) => (isCanary ? WELL : answersAfter(100 * SECOND))(response, isCanary);
  return waitFor('first', scene);
}

const slow504: Behaviour = (response) => void setTimeout(() => response.writeHead(504).end(), 10 * SECOND);

const ROWS: Row[] = [
  ['Never answers', 15, failsOver(hangs)],
  ['Sends headers, then nothing', 15, failsOver(sendsHeaders)],
  ['Hangs on an unstreamed request', 15, failsOver(hangs, { stream: false })],
  ['Goes down in the middle of an answer', 30, (scene) => breaksOff(scene, beginsAnswer)],
  ['Stalls, but sends keep-alives', 600, (scene) => breaksOff(scene, stallsWithKeepAlives)],
  ['Gives 504 after 10 s', 11, failsOver(slow504)],
  ['Hangs, and you cancel after 5 s and resend: three tries', 15, cancelsTwice],
  ['Hangs, as another agent has found', 0, foundByAnother],
  ['Is still down when its cooldown ends', 0, (scene) => workThroughOutage(scene, 7 * MINUTE)],
  ['Is back after 7 min: until it is in use again', 60, comesBack],
  ['Is the only one, and gives one 429 with no Retry-After', 2, limitedOnce],
  ['Is healthy, and thinks in silence for 100 s', 101, thinks],
];

export async function outage(): Promise<void> {
  let turnout: Turnout;
  const fallback = await startProvider((response) => answersAfter(0, 'fallback')(response, false));
  const config = { providers: { fallback: { base_url: `${fallback.url}/v1` } }, agents: {} };
  const plays = ROWS.map((row, index) => ({ row, scene: new Scene(`row${index}`, () => turnout) }));
  for (const { scene } of plays) {
    const { providers, agents } = await scene.start();
    Object.assign(config.providers, providers);
    Object.assign(config.agents, agents);
  }
  turnout = await startTurnout(config);
  const rows = plays.map(async ({ row: [name, mostSeconds, play], scene }) => {
    await repeat(3, 1, () => waitFor('first', scene));
    return [name, against(Math.round(await play(scene)), mostSeconds, ' s')];
  });
  printTable(['The first target', 'You wait'], await Promise.all(rows));
  await turnout.program.stop();
  for (const { scene } of plays) scene.close();
  fallback.close();
}
