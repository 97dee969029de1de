import { NO_PRESET } from '../config/presets';
import type { ModelRule, ProtocolQuirks, Protocols } from '../config/presets/preset';
import type { Quirks } from '../config/presets/quirks';
import type { TargetConfig } from '../config/schema/agent';
import type { ProtocolName } from '../config/schema/provider';
import { NO_OVERRIDES } from '../protocols/fit/settings';
import type { Destination } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import type { UsableTarget } from './target';

export function mergeQuirks(...layers: (Quirks | undefined)[]): Quirks {
  const refusedParams = layers.flatMap((layer) => layer?.refusedParams ?? []);
  return Object.assign({}, ...layers, { refusedParams });
}

/** Where a preset says how it departs from each protocol. */
const QUIRKS_FIELDS: Record<ProtocolName, keyof ProtocolQuirks | undefined> = {
  'openai-chat': 'chatQuirks',
  'openai-responses': 'responsesQuirks',
  anthropic: 'messagesQuirks',
  ollama: undefined,
  gemini: undefined,
};

const NO_SAMPLING: Quirks = { refusedParams: ['temperature', 'top_p'] };

function quirksOn(protocol: ProtocolName, source: ProtocolQuirks): Quirks | undefined {
  const field = QUIRKS_FIELDS[protocol];
  return field && source[field];
}

function rulesFor({ model, provider }: UsableTarget): ModelRule[] {
  return (provider.preset.modelRules ?? []).filter(({ match }) => match.test(model));
}

function protocolsOf(target: UsableTarget): Protocols {
  const { provider, facts } = target;
  return (
    facts.protocols ??
    rulesFor(target).findLast((rule) => rule.protocols)?.protocols ??
    provider.preset.protocols
  );
}

function chooseProtocol(target: UsableTarget, clients: ProtocolName): ProtocolName {
  const { config, provider, facts } = target;
  const protocols = protocolsOf(target);
  // With no preset, chat is only a way to reach a server, whose own list may show that it has a better one.
  const isOutranked = provider.preset === NO_PRESET && facts.protocols?.includes('ollama');
  const chosen = config.protocol ?? (isOutranked ? undefined : provider.config.protocol);
  return chosen ?? (protocols.includes(clients) ? clients : protocols[0]);
}

function searchesIn({ provider: { preset } }: UsableTarget, protocol: ProtocolName): boolean {
  if (preset === NO_PRESET) return PROTOCOLS[protocol].provider.search?.byOwner === true;
  return preset.searchProtocols?.includes(protocol) === true;
}

/** Its usual protocol if it searches in that, or else another, unless the config has chosen one. */
export function searchProtocolOf(target: UsableTarget, clients: ProtocolName): ProtocolName | undefined {
  const isChosen = target.config.protocol ?? target.provider.config.protocol;
  const choices = [chooseProtocol(target, clients), ...(isChosen ? [] : protocolsOf(target))];
  return choices.find((protocol) => searchesIn(target, protocol));
}

type Fixed = Pick<Destination, 'protocol' | 'canSearch' | 'quirks' | 'options' | 'overrides'>;

/** By the client's protocol. A target never changes: a new config makes new ones. */
const fixedParts = new WeakMap<UsableTarget, Partial<Record<ProtocolName, Fixed>>>();

function overridesOf({ params, thinking }: TargetConfig): Destination['overrides'] {
  if (!params && !thinking) return NO_OVERRIDES;
  return {
    temperature: params?.temperature,
    topP: params?.top_p,
    maxTokens: params?.max_tokens,
    stop: params?.stop === undefined ? undefined : [params.stop].flat(),
    thinking: thinking && { level: thinking.level, budgetTokens: thinking.budget_tokens },
  };
}

function findFixedPart(target: UsableTarget, clients: ProtocolName): Fixed {
  const { model, config, provider } = target;
  const { accepts = {} } = target.facts;
  const protocol = chooseProtocol(target, clients);
  return {
    protocol,
    canSearch: searchesIn(target, protocol),
    quirks: mergeQuirks(
      PROTOCOLS[protocol].provider.ownerQuirks(model, accepts),
      accepts.sampling === 'none' ? NO_SAMPLING : undefined,
      ...[provider.preset, ...rulesFor(target)].map((source) => quirksOn(protocol, source)),
    ),
    options: { ...provider.config.options, ...config.options },
    overrides: overridesOf(config),
  };
}

export function destinationOf(target: UsableTarget, clients: ProtocolName, stream: boolean): Destination {
  const known = fixedParts.get(target) ?? {};
  if (!known[clients]) {
    known[clients] = findFixedPart(target, clients);
    fixedParts.set(target, known);
  }
  const { protocol, canSearch, quirks, options, overrides } = known[clients];
  const { maxContext, maxOutput, accepts = {} } = target.facts;
  return {
    protocol,
    model: target.model,
    stream,
    canSearch,
    quirks,
    options,
    maxContext,
    maxOutput,
    accepts,
    window: undefined,
    overrides,
    systemPrompt: undefined,
    addsUsageRequest: false,
  };
}
