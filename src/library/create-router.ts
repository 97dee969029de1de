import { AUTO_MODEL } from '../config/values/target-name';
import { describeHealth } from '../server/admin/describe-state';
import { describeStatistics, targetsOf } from '../server/admin/statsz';
import { createChatModel } from './chat-model';
import type { TurnoutConfig } from './config-types';
import { targetInfoOf } from './custom-strategy';
import { LiveAgents } from './live-agents';
import type { Router, RouterOptions } from './router-types';
import { Sender } from './sender';

/** The proxy's routing and failover inside this process, with no port and no disk. */
export async function createRouter(config: TurnoutConfig, options: RouterOptions = {}): Promise<Router> {
  const agents = new LiveAgents(config, options.strategies ?? {});
  const { engine } = agents;
  const sender = new Sender(agents);
  // Selectors expand here, so that `targets` is right from the start.
  const { signal } = new AbortController();
  await Promise.all([...engine.agentSet.agents.keys()].map((name) => agents.resolve(name, signal)));
  return {
    agent(name = AUTO_MODEL) {
      agents.check(name);
      return createChatModel((call, sink, stop) => sender.send(name, call, sink, stop));
    },
    agents: () => [...engine.agentSet.agents.keys()],
    targets: (name) => agents.named(name).targets.map(targetInfoOf),
    rules(name) {
      const agent = agents.named(name);
      const rules = agents.editsOf(agent).rulesOf(agent);
      return rules
        .toSorted((one, other) => other.priority - one.priority)
        .map(({ when, ...rule }) => ({
          ...rule,
          when: typeof when === 'function' ? when : structuredClone(when),
        }));
    },
    setModels: (name, models) => agents.setModels(agents.named(name), models),
    setWeight(name, target, weight) {
      const agent = agents.named(name);
      agents.editsOf(agent).setWeight(agent, target, weight);
    },
    addRule(name, rule) {
      const agent = agents.named(name);
      agents.editsOf(agent).addRule(agent, rule);
    },
    removeRule(name, ruleName) {
      const agent = agents.named(name);
      return agents.editsOf(agent).removeRule(agent, ruleName);
    },
    health: () => describeHealth(engine, engine.agentSet),
    stats: () => describeStatistics(engine, targetsOf(engine.agentSet)),
    resetStats: (target) => engine.statistics.reset(target === undefined ? undefined : [target]),
    close: () => sender.close(),
  };
}
