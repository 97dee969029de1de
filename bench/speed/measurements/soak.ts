// A bad day that goes on, with reloads and cancellations. What is left after it must be what was left before.
import { setTimeout as delay } from 'node:timers/promises';
import { askAndCheck, type BadDay, startBadDay } from '../support/bad-day';
import { connections, repeat, send } from '../support/client';
import { against, printTable } from '../support/report';
import { startTurnout, type Turnout, writeConfig } from '../support/turnout';
import { PROBE_FLAGS, vitalsOf } from '../support/vitals';

const AT_ONCE = 16;
const CHUNK_PAUSE_MS = 4;
const RELOAD_MS = 2000;
const CANCEL_EVERY = 5;
const LONGEST_PATIENCE_MS = 250;
/** Longer than an idle connection to a provider is kept. */
const SETTLE_MS = 8000;
const MOST_GROWTH_MB = 5;

/** The breaker keeps opening and probing. */
function configOf({ config }: BadDay, reloads: number): object {
  const cooldown = { cooldown_seconds: 0.05, cooldown_multiplier: 1, failure_threshold: 3 };
  return { ...config, governance: { ...config.governance, ...cooldown, idle_seconds: 100 + reloads } };
}

async function play(turnout: Turnout, day: BadDay, ms: number): Promise<string> {
  const endsAt = performance.now() + ms;
  let [asked, cancelled, reloads] = [0, 0, 0];
  const reloading = setInterval(() => writeConfig(turnout.home, configOf(day, ++reloads)), RELOAD_MS);
  await repeat(AT_ONCE, AT_ONCE, async () => {
    while (performance.now() < endsAt) {
      const question = asked++;
      const patienceMs = (question * 7) % LONGEST_PATIENCE_MS;
      const signal = question % CANCEL_EVERY === 0 ? AbortSignal.timeout(patienceMs) : undefined;
      await askAndCheck(turnout, question, signal).catch((error: unknown) => {
        if (!signal?.aborted) throw error;
        cancelled++;
      });
    }
  });
  clearInterval(reloading);
  return `${asked} requests, ${cancelled} of them cancelled, and ${reloads} reloads`;
}

async function leftovers(turnout: Turnout): Promise<Record<string, number>> {
  connections.destroy();
  await delay(SETTLE_MS);
  const { socketCount } = turnout.program;
  const { liveMb, timers } = await vitalsOf(turnout);
  const stats = JSON.parse((await send(turnout.admin, '/statsz')).text);
  const health = JSON.parse((await send(turnout.admin, '/admin/health')).text);
  return {
    'Live memory in MB': liveMb,
    Sockets: socketCount,
    Timers: timers,
    'Attempts in flight': stats.models['first/m'].in_flight + stats.models['second/m'].in_flight,
    // Every cooldown has run out, so only lost probe slots could keep a target out.
    'Targets out of probe slots': health.agents.build.filter((one: { available: boolean }) => !one.available)
      .length,
  };
}

export async function soak(minutes: number): Promise<void> {
  const day = await startBadDay(CHUNK_PAUSE_MS);
  const turnout = await startTurnout(configOf(day, 0), { nodeFlags: PROBE_FLAGS });
  const ms = minutes * 60_000;
  // Bounded tables and compiled code fill up first.
  await play(turnout, day, ms / 5);
  const before = await leftovers(turnout);
  console.log(`${await play(turnout, day, ms)} in ${minutes} minutes\n`);
  const rows = Object.entries(await leftovers(turnout)).map(([name, after]) => {
    const earlier = Math.round(before[name] ?? 0);
    const mayStay = name === 'Sockets' || name === 'Timers' ? earlier : 0;
    return [name, earlier, against(after, name.endsWith('MB') ? earlier + MOST_GROWTH_MB : mayStay)];
  });
  printTable(['Left at rest', 'Before', 'After'], rows);
  await turnout.program.stop();
  day.close();
}
