// What the facts about the models in use should make the user look at.
import { HOUR } from '../base/clock';
import { type ConfigProblem, configWarning } from '../config/checks/problem';
import { hasBudget } from '../health/budget';
import { dearestPrice } from '../providers/dearest-price';
import type { Provider } from '../providers/provider';
import type { Target } from '../providers/target';
import type { AgentSet } from './agent-set';

const RETIREMENT_NOTICE_MS = 90 * 24 * HOUR;
const PRICE_FIX = 'Give the target a "price", or run "turnout models --update".';

/** Those of the agents, then those that requests have named. */
export function targetsInUse({ agents, directAgents }: AgentSet): Target[] {
  return [...agents.values(), ...directAgents.values()].flatMap(({ targets }) => targets);
}

export function budgetWarning(
  { model, facts, config }: Target,
  provider: Provider,
  targets: Target[],
): string | undefined {
  if (!hasBudget(provider) || provider.preset.simulated) return undefined;
  if (facts.assumedFrom && !config.price) {
    return `The budget counts ${model} at the price of ${facts.assumedFrom}, since its own is not known. ${PRICE_FIX}`;
  }
  if (facts.price) return undefined;
  const dearest = dearestPrice(provider, targets);
  const consequence = dearest
    ? `the budget counts it at this provider's dearest, $${dearest.input} in and $${dearest.output} out per million tokens`
    : "the budget can't hold unless the provider reports each cost";
  return `No price is known for ${model}, so ${consequence}. ${PRICE_FIX}`;
}

function retirementWarning({ model, facts }: Target, now: number): string | undefined {
  const { retiresOn, isDeprecated } = facts;
  const timeLeft = retiresOn ? Date.parse(retiresOn) - now : Infinity;
  if (timeLeft <= 0) return `${model} was due to be retired on ${retiresOn}. Choose another model.`;
  if (timeLeft <= RETIREMENT_NOTICE_MS || (retiresOn && isDeprecated)) {
    return `${model} will be retired on ${retiresOn}. Choose another model before then.`;
  }
  return isDeprecated ? `${model} is deprecated, and may be retired soon. Choose another model.` : undefined;
}

function rawRequestWarning(provider: Provider): string | undefined {
  if (!provider.config.passthrough || !hasBudget(provider)) return undefined;
  return 'Raw requests to /proxy do not count towards the budget. Turn "passthrough" off if it must hold.';
}

export function modelWarnings(agentSet: AgentSet, now: number): ConfigProblem[] {
  const targets = targetsInUse(agentSet);
  return [...agentSet.providers.values()].flatMap((provider) => {
    const messages = targets
      .filter(({ providerName }) => providerName === provider.name)
      .flatMap((target) => [budgetWarning(target, provider, targets), retirementWarning(target, now)]);
    return [...new Set([...messages, rawRequestWarning(provider)])].flatMap((message) =>
      message ? configWarning(['providers', provider.name], message) : [],
    );
  });
}

/** The agents' models that a newer catalogue may describe. It never has a private server's. */
export function unknownModels({ agents }: AgentSet): string[] {
  const isUnknown = ({ provider, model, facts }: Target): boolean => {
    if (!provider?.preset.catalogueIds || provider.unavailable || facts.price) return false;
    return (
      facts.maxContext === undefined || provider.catalogue.lookUp(provider, model)?.maxContext === undefined
    );
  };
  const targets = [...agents.values()].flatMap((agent) => agent.targets);
  return [...new Set(targets.filter(isUnknown).map(({ id }) => id))];
}
