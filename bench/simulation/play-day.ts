import { configSchema } from '../../src/config/schema/config';
import { CANARY_TEXT } from '../../src/dispatch/canaries/canary-request';
import { SCHEDULE } from '../../src/dispatch/canaries/schedule';
import { CollectingSink, chatRequest } from '../../src/dispatch/own-request';
import { seededRandom } from './random';
import { SimulatedEngine } from './simulated-engine';
import { VirtualClock } from './virtual-clock';
import { conversationOf, drawConversations, type Step } from './workload';
import { PROVIDER_NAMES, PROVIDERS, type ProviderName, World } from './world';

/** Keys for the agent and for governance. */
export interface Setup {
  agent?: object;
  governance?: object;
  weights?: number[];
  schedule?: Partial<typeof SCHEDULE>;
}

export interface Sample {
  /** The provider that gave a complete answer. */
  answeredBy?: string;
  /** Until the client saw anything. Absent when it never did. */
  firstTokenMs?: number;
  /** Until the first token of a complete answer, or else until the error. */
  waitedMs: number;
  /** It failed before its first token, though a provider was healthy all the while. */
  wasAvoidable: boolean;
}

export interface Day extends Pick<World, 'billedUsd' | 'canaries' | 'canariesUsd' | 'leftThinking'> {
  samples: Sample[];
}

const MONDAY_MORNING = Date.UTC(2026, 0, 5, 9);
const BYTES_PER_TOKEN = 4;
const USUAL_SCHEDULE = { ...SCHEDULE };

function configOf({ agent, governance, weights }: Setup): object {
  const providers = PROVIDER_NAMES.map((name) => [name, { base_url: `http://${name}.invalid/v1` }]);
  const models = PROVIDER_NAMES.map((provider, index) => ({
    provider,
    model: 'simulated',
    price: PROVIDERS[provider].price,
    weight: weights?.[index],
  }));
  return { providers: Object.fromEntries(providers), agents: { work: { models, ...agent } }, governance };
}

export async function playDay(setup: Setup, seed: number): Promise<Day> {
  const clock = new VirtualClock(MONDAY_MORNING);
  const timeOfDay = (): number => clock.now() - MONDAY_MORNING;
  const world = new World(seed);
  const config = configSchema.parse(configOf(setup));
  const engine = new SimulatedEngine(config, clock, seededRandom(`routing ${seed}`), (provider, body) => {
    if (body.includes(CANARY_TEXT)) return world.respondToCanary(provider as ProviderName, timeOfDay());
    const tokens = Math.ceil(body.length / BYTES_PER_TOKEN);
    return world.respond(provider as ProviderName, conversationOf(body), tokens, timeOfDay());
  });
  const samples: Sample[] = [];

  async function send(messages: object[]): Promise<void> {
    const { agentSet } = engine;
    const sentAt = timeOfDay();
    let firstTokenMs: number | undefined;
    const sink = new CollectingSink();
    sink.open = () => {
      firstTokenMs = timeOfDay() - sentAt;
    };
    const { outcome, record } = await engine.dispatch({
      id: `request${samples.length}`,
      agentSet,
      agent: agentSet.resolve('work', undefined),
      incoming: chatRequest({ model: 'work', stream: true, messages }),
      sink,
      signal: new AbortController().signal,
    });
    const wasAvoidable = firstTokenMs === undefined && world.hadHealthyProvider(sentAt, timeOfDay());
    const answeredBy = outcome === 'answered' ? record.target?.split('/')[0] : undefined;
    const waitedMs = (answeredBy ? firstTokenMs : undefined) ?? timeOfDay() - sentAt;
    samples.push({ answeredBy, firstTokenMs, waitedMs, wasAvoidable });
  }

  /** It goes on after a failure, so every setup is sent the same requests. */
  async function converse(steps: Step[]): Promise<void> {
    const history: object[] = [];
    for (const { pauseMs, messages } of steps) {
      await clock.pass(pauseMs);
      history.push(...messages);
      await send(history);
    }
  }

  Object.assign(SCHEDULE, setup.schedule);
  await clock.run(Promise.all(drawConversations(seed).map(converse)));
  Object.assign(SCHEDULE, USUAL_SCHEDULE);
  await engine.close();
  const { billedUsd, canaries, canariesUsd, leftThinking } = world;
  return { samples, billedUsd, canaries, canariesUsd, leftThinking };
}
