import { BoundedMap } from '../base/bounded-map';
import { type AgentConfig, agentSchema } from '../config/schema/agent';
import type { Config } from '../config/schema/config';
import { AUTO_MODEL, DIRECT_AGENT, parseTargetName } from '../config/values/target-name';
import { ClientError } from '../protocols/client-error';
import { BUNDLED_ONLY, type Catalogue } from '../providers/catalogue/catalogue';
import { type Listing, resolveProvider } from '../providers/provider';
import { type Agent, buildAgent } from './agent';
import { matchesGlob } from './glob';
import { type Providers, providersOffering } from './selectors';

const MAX_DIRECT_MODELS = 200;

/** The providers and agents of one config. It never changes, so a request in flight keeps the one it began with. */
export class AgentSet {
  readonly config: Config;
  readonly providers: Providers;
  readonly catalogue: Catalogue;
  readonly agents: ReadonlyMap<string, Agent>;
  /** One-model agents for the models that requests have named. */
  readonly directAgents = new BoundedMap<string, Agent>(MAX_DIRECT_MODELS);

  /** `listings` holds the providers' own lists of models, by fingerprint. */
  constructor(config: Config, listings?: ReadonlyMap<string, Listing>, catalogue = BUNDLED_ONLY) {
    const providers = Object.entries(config.providers).map(([name, one]) =>
      resolveProvider(name, one, config.urlSecrets),
    );
    for (const provider of providers) {
      provider.listing = listings?.get(provider.fingerprint);
      provider.catalogue = catalogue;
    }
    this.config = config;
    this.catalogue = catalogue;
    this.providers = new Map(providers.map((provider) => [provider.name, provider]));
    const agents = Object.entries(config.agents).map(([name, one]) =>
      buildAgent(name, one, this.providers, config),
    );
    this.agents = new Map(agents.map((agent) => [agent.name, agent]));
  }

  /** This agent set with a workspace's agents laid over it. All else is shared with it. */
  withAgents(added: Record<string, AgentConfig>): AgentSet {
    const built = Object.entries(added).map(([name, one]) =>
      buildAgent(name, one, this.providers, this.config),
    );
    // An agent that nobody wrote gives way to those that someone did.
    const underneath = this.config.hasImpliedAgent ? [] : this.agents;
    const agents = new Map([...underneath, ...built.map((agent) => [agent.name, agent] as const)]);
    return Object.assign(Object.create(this), { agents });
  }

  /** The chosen agent while it exists, else the config's default. */
  activeAgent(chosen: string | undefined): Agent | undefined {
    const [first] = this.agents.values();
    return this.agents.get(chosen ?? '') ?? this.agents.get(this.config.default_agent ?? '') ?? first;
  }

  /** What a request's `model` stands for. */
  resolve(model: string, chosen: string | undefined): Agent {
    const named = (name: string): Agent | undefined =>
      name === AUTO_MODEL ? this.activeAgent(chosen) : this.agents.get(name);
    const agent = named(model);
    if (agent) return agent;
    const aliased = Object.entries(this.config.aliases).find(([pattern]) => matchesGlob(pattern, model))?.[1];
    const found = aliased === undefined ? this.direct(model) : (named(aliased) ?? this.direct(aliased));
    if (found) return found;
    throw this.notFound(model, aliased);
  }

  /** A model by its own name, whatever the aliases say. */
  direct(name: string): Agent | undefined {
    const known = this.directAgents.get(name);
    if (known || name === AUTO_MODEL) return known;
    const { provider, model } = parseTargetName(name, (candidate) => this.providers.has(candidate));
    if (provider === undefined && providersOffering(model, this.providers, this.config).length === 0)
      return undefined;
    const agent = buildAgent(
      DIRECT_AGENT,
      agentSchema.parse({ models: [name] }),
      this.providers,
      this.config,
    );
    this.directAgents.set(name, agent);
    return agent;
  }

  private notFound(model: string, aliased: string | undefined): ClientError {
    const agents = [...this.agents.keys()];
    const subject = aliased === undefined ? `"${model}"` : `"${model}" is an alias of "${aliased}", which`;
    const fault =
      (aliased ?? model) === AUTO_MODEL
        ? 'stands for the active agent, and there is none'
        : 'is not an agent or a known model';
    const fix =
      agents.length === 0
        ? 'Use "provider/model", or add an agent to the config.'
        : `Use "auto", "provider/model" or one of the agents: ${agents.join(', ')}.`;
    return new ClientError(404, 'model_not_found', `${subject} ${fault}. ${fix}`, {
      param: 'model',
    });
  }
}
