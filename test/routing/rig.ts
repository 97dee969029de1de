// The real engine on a clock that jumps, with providers whose every reply and delay a test decides.
import { seededRandom } from '../../bench/simulation/random';
import { type Reply, SimulatedEngine } from '../../bench/simulation/simulated-engine';
import { VirtualClock } from '../../bench/simulation/virtual-clock';
import { validateConfig } from '../../src/config/load';
import { CollectingSink, chatRequest } from '../../src/dispatch/own-request';

export const user = (content) => ({ role: 'user', content });
export const assistant = (content) => ({ role: 'assistant', content });
export const textOfTokens = (tokens) => 'word'.repeat(tokens);

export const toolRound = (id = 'call_1') => [
  { role: 'assistant', tool_calls: [{ id, type: 'function', function: { name: 'read', arguments: '{}' } }] },
  { role: 'tool', tool_call_id: id, content: 'ok' },
];

export const target = (provider, keys = {}) => ({ provider, model: 'm', ...keys });

/** Providers a, b, c and router, and the agent `work`, which by default lists a/m, b/m and c/m. */
export function createRig(agent = {}, governance = {}) {
  const names = ['a', 'b', 'c', 'router'];
  const { config, problems } = validateConfig(
    {
      providers: Object.fromEntries(names.map((name) => [name, { base_url: `http://${name}.invalid/v1` }])),
      agents: { work: { models: ['a/m', 'b/m', 'c/m'], ...agent } },
      governance: { max_retries: 0, ...governance },
    },
    () => undefined,
  );
  if (!config) throw new Error(JSON.stringify(problems));
  const clock = new VirtualClock(Date.UTC(2026, 0, 5));
  const replies: Record<string, Partial<Reply>> = {};
  const received: { provider: string; body: string }[] = [];
  const engine = new SimulatedEngine(config, clock, seededRandom('rig'), (provider, body) => {
    received.push({ provider, body: String(body) });
    return { waitMs: 100, text: `from ${provider}`, ...replies[provider] };
  });
  let count = 0;

  function subject({ model = 'work', headers = {}, ...body } = {}) {
    const { agentSet } = engine;
    const request = chatRequest(
      { model, stream: true, messages: [user(`hello ${count++}`)], ...body },
      headers,
    );
    return { agentSet, agent: agentSet.resolve(model, undefined), incoming: request };
  }

  /** Needs `clock.run`, so that several can be in flight. */
  async function start(body = {}, signal = new AbortController().signal) {
    const sink = new CollectingSink();
    const { outcome, record } = await engine.dispatch({ ...subject(body), id: `r${count}`, sink, signal });
    const text = sink.events.map((event) => (event.type === 'text' ? event.text : '')).join('');
    return { outcome, record, text, by: record.target?.split('/')[0] };
  }

  const send = (body = {}) => clock.run(start(body));
  const explain = (body = {}) => engine.router.explain(subject(body));

  return {
    engine,
    clock,
    replies,
    received,
    start,
    send,
    explain,
    /** The providers that answered, as in "abca". */
    async sendMany(times, body = {}) {
      let answerers = '';
      for (let sent = 0; sent < times; sent++) answerers += (await send(body)).by ?? '-';
      return answerers;
    },
    /** Gives each provider a first sample of latency, and keeps it at that speed. */
    async measure(latencies) {
      for (const [provider, waitMs] of Object.entries<number>(latencies)) {
        replies[provider] = { waitMs };
        await send({ model: `${provider}/m` });
      }
    },
    order: (body = {}) =>
      explain(body)
        .order.map(({ target }) => target[0])
        .join(''),
    pass: (ms) => clock.run(clock.pass(ms)),
    holdOpen(provider) {
      const { targets } = engine.agentSet.resolve('work', undefined);
      engine.health.holdOpen(targets.find(({ providerName }) => providerName === provider));
    },
    standing() {
      const { agentSet } = engine;
      const { targets, condition, serving } = engine.router.standing(
        agentSet,
        agentSet.resolve('work', undefined),
      );
      return { order: targets.map(({ id }) => id[0]).join(''), condition, serving: serving?.providerName };
    },
  };
}

export const countOf = (answerers, provider) => answerers.split(provider).length - 1;
