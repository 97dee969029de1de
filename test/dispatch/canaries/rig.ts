// The real engine on a virtual clock. The provider `a` does as a test says, and `b` always answers at once.
import { onTestFinished } from 'vitest';
import { type Reply, SimulatedEngine } from '../../../bench/simulation/simulated-engine.ts';
import { VirtualClock } from '../../../bench/simulation/virtual-clock.ts';
import { configSchema } from '../../../src/config/schema/config.ts';
import { CANARY_TEXT } from '../../../src/dispatch/canaries/canary-request.ts';
import { CollectingSink, chatRequest } from '../../../src/dispatch/own-request.ts';

const START = Date.UTC(2026, 0, 5, 9);

export const WELL: Reply = { waitMs: 1000, usage: { prompt_tokens: 10, completion_tokens: 5 } };
export const HANGS: Reply = { waitMs: Infinity };
export const STALLS: Reply = { waitMs: 1000, writingMs: Infinity };
export const BUSY: Reply = { waitMs: 100, status: 503 };
export const thinks = (seconds): Reply => ({ ...WELL, waitMs: seconds * 1000 });

/** The agents `build` and `other` try `a`, then `b`. */
export function startRig({ governance = {}, provider = {}, agent = {} } = {}) {
  const clock = new VirtualClock(START);
  const seconds = () => (clock.now() - START) / 1000;
  const models = [{ provider: 'a', model: 'm', price: { input: 1000, output: 1000 } }, 'b/m'];
  const config = {
    providers: {
      a: { base_url: 'http://a.invalid/v1', ...provider },
      b: { base_url: 'http://b.invalid/v1' },
    },
    agents: { build: { models, ...agent }, other: { models } },
    governance,
  };
  /** `requests` and `canaries` hold the second at which each came. */
  const a = { reply: WELL, canaryReply: WELL, requests: [], canaries: [] };
  const b = { requests: [] };
  const engine = new SimulatedEngine(
    configSchema.parse(config),
    clock,
    () => 0.5,
    (name, body) => {
      const isCanary = body.includes(CANARY_TEXT);
      (name === 'b' ? b.requests : a[isCanary ? 'canaries' : 'requests']).push(seconds());
      if (name === 'b') return { waitMs: 0 };
      const reply = isCanary ? a.canaryReply : a.reply;
      return typeof reply === 'function' ? reply() : reply;
    },
  );
  onTestFinished(() => engine.close());
  let asked = 0;

  /** Time passes only inside `run`. */
  async function send({ model = 'build', stream = true, cancelAfter = Infinity } = {}) {
    const leaving = new AbortController();
    if (cancelAfter < Infinity) clock.after(cancelAfter * 1000, () => leaving.abort());
    const { agentSet } = engine;
    const { record } = await engine.dispatch({
      id: `request${++asked}`,
      agentSet,
      agent: agentSet.resolve(model, undefined),
      incoming: chatRequest({ model, stream, messages: [{ role: 'user', content: `Question ${asked}` }] }),
      sink: new CollectingSink(),
      signal: leaving.signal,
    });
    return { ...record, took: record.duration_ms / 1000 };
  }

  const run = (work) => clock.run(work);
  const ask = (options = {}) => run(send(options));
  const pass = (amount) => run(clock.pass(amount * 1000));

  /** A request every ten seconds. */
  async function work(amount, options = {}) {
    const records = [];
    for (const end = seconds() + amount; seconds() < end; await pass(10)) records.push(await ask(options));
    return records;
  }

  function becomes(reply, canaryReply = reply) {
    Object.assign(a, { reply, canaryReply });
  }

  const target = engine.agentSet.agents.get('build').targets[0];
  const health = () => engine.health.of(target);
  return { engine, config, clock, a, b, target, seconds, send, run, ask, pass, work, becomes, health };
}
