import { asObject, type Json, type JsonObject } from '../base/json/value';
import { suggestNearest } from '../base/nearest';
import { resolveModel } from '../dispatch/await-models';
import { Engine } from '../dispatch/engine';
import { ClientError } from '../protocols/client-error';
import type { Agent } from '../routing/agent';
import type { AgentSet } from '../routing/agent-set';
import { AgentEdits } from './agent-edits';
import { adaptStrategy } from './custom-strategy';
import { RoutingError, ValidationError } from './errors';
import type { CustomStrategy, RouterOptions } from './router-types';
import { checkConfig, copyAsJson, warn } from './validate';

function checkStrategies(given: RouterOptions['strategies']): Record<string, CustomStrategy> {
  const checked = Object.entries(given ?? {}).map(([name, strategy]) => {
    if (typeof strategy === 'function') return [name, { select: strategy }];
    if (typeof strategy?.select === 'function') return [name, strategy];
    throw new ValidationError('invalid_argument', `The strategy "${name}" needs a "select" function.`);
  });
  return Object.fromEntries(checked);
}

/** Finds the agents that name a custom strategy, and takes that name out of the validator's way. */
function takeCustomStrategies(
  written: Json,
  strategies: Record<string, CustomStrategy>,
): Map<string, string> {
  const byAgent = new Map<string, string>();
  for (const [name, value] of Object.entries(asObject(asObject(written)?.agents) ?? {})) {
    const agent = asObject(value);
    if (typeof agent?.strategy !== 'string' || !Object.hasOwn(strategies, agent.strategy)) continue;
    byAgent.set(name, agent.strategy);
    delete agent.strategy;
  }
  return byAgent;
}

function asRoutingError(cause: unknown): unknown {
  return cause instanceof ClientError ? new RoutingError('unknown_model', cause.message, { cause }) : cause;
}

/** An engine's agents, with a program's own strategies and changes laid over them. */
export class LiveAgents {
  readonly engine: Engine;
  private readonly strategies: Record<string, CustomStrategy>;
  private readonly customByAgent: Map<string, string>;
  private readonly edits = new Map<string, AgentEdits>();
  private written: JsonObject;
  private warnings: string[];

  constructor(given: unknown, strategies: RouterOptions['strategies']) {
    const written = copyAsJson(given);
    this.strategies = checkStrategies(strategies);
    this.customByAgent = takeCustomStrategies(written, this.strategies);
    const { config, warnings } = checkConfig(written);
    for (const warning of warnings) warn(warning);
    this.written = written as JsonObject;
    this.warnings = warnings;
    // Failures reach the caller as errors, and a library has no business with the console.
    this.engine = new Engine(config, { log: () => {} });
  }

  /** What a request's `model` stands for. It waits for the providers' lists of models if that depends on them. */
  async resolve(model: string, signal: AbortSignal): Promise<{ agentSet: AgentSet; agent: Agent }> {
    const { engine } = this;
    try {
      const { agentSet, agent } = await resolveModel(
        engine.discovery,
        () => ({ agentSet: engine.agentSet }),
        model,
        signal,
      );
      return { agentSet, agent: this.withChanges(agent) };
    } catch (cause) {
      throw asRoutingError(cause);
    }
  }

  /** Throws for a name that stands for nothing now. */
  check(model: string): void {
    try {
      this.engine.agentSet.resolve(model, undefined);
    } catch (cause) {
      throw asRoutingError(cause);
    }
  }

  named(name: string): Agent {
    const { agents } = this.engine.agentSet;
    const agent = agents.get(name);
    if (agent) return this.withChanges(agent);
    const nearest = suggestNearest(String(name), [...agents.keys()]);
    throw new RoutingError('unknown_model', `There is no agent "${name}".${nearest}`);
  }

  editsOf({ name }: Agent): AgentEdits {
    const edits = this.edits.get(name) ?? new AgentEdits();
    this.edits.set(name, edits);
    return edits;
  }

  customStrategyOf({ name }: Agent): CustomStrategy | undefined {
    const strategy = this.customByAgent.get(name);
    return strategy === undefined ? undefined : this.strategies[strategy];
  }

  /** Nothing changes when they are invalid. */
  setModels(agent: Agent, models: unknown): void {
    const agents = asObject(this.written.agents);
    const changed = { ...asObject(agents?.[agent.name]), models: copyAsJson(models) };
    const written = { ...this.written, agents: { ...agents, [agent.name]: changed } };
    const { config, warnings } = checkConfig(written);
    for (const warning of warnings.filter((one) => !this.warnings.includes(one))) warn(warning);
    this.written = written;
    this.warnings = warnings;
    this.editsOf(agent).weights.clear();
    this.engine.reconfigure(config);
  }

  private withChanges(agent: Agent): Agent {
    const custom = this.customStrategyOf(agent);
    const ownStrategy =
      custom && adaptStrategy(this.customByAgent.get(agent.name) ?? '', custom, this.engine.clock);
    const own = { ...agent, ownStrategy };
    return this.edits.get(agent.name)?.applyTo(own) ?? own;
  }
}
