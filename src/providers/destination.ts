import type { Quirks } from '../config/presets/quirks';
import type { ProtocolName } from '../config/schema/provider';
import type { Destination } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import type { UsableTarget } from './target';

export function mergeQuirks(...layers: (Quirks | undefined)[]): Quirks {
  const refusedParams = layers.flatMap((layer) => layer?.refusedParams ?? []);
  return Object.assign({}, ...layers, { refusedParams });
}

function chooseProtocol({ config, provider }: UsableTarget, clients: ProtocolName): ProtocolName {
  const { protocols } = provider.preset;
  return (
    config.protocol ?? provider.config.protocol ?? (protocols.includes(clients) ? clients : protocols[0])
  );
}

export function destinationOf(target: UsableTarget, clients: ProtocolName, stream: boolean): Destination {
  const { model, config, provider } = target;
  const { params, thinking } = config;
  const protocol = chooseProtocol(target, clients);
  const modelRules = (provider.preset.modelRules ?? []).filter(({ match }) => match.test(model));
  return {
    protocol,
    model,
    stream,
    quirks: mergeQuirks(
      PROTOCOLS[protocol].provider.ownerQuirks(model),
      provider.preset.quirks,
      ...modelRules.map((rule) => rule.quirks),
    ),
    options: { ...provider.config.options, ...config.options },
    maxContext: config.max_context,
    maxOutput: config.max_output,
    overrides: {
      temperature: params?.temperature,
      topP: params?.top_p,
      maxTokens: params?.max_tokens,
      stop: params?.stop === undefined ? undefined : [params.stop].flat(),
      thinking: thinking && { level: thinking.level, budgetTokens: thinking.budget_tokens },
    },
  };
}
