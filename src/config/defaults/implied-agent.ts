// A file with providers and no agent gets one, so that `auto` works as it does with no config.
import { findPreset } from '../presets';
import { agentSchema } from '../schema/agent';
import type { Config } from '../schema/config';
import { isForChat } from '../values/model-kind';

export function withImpliedAgent(config: Config): Config {
  const providers = Object.entries(config.providers);
  if (providers.length === 0 || Object.keys(config.agents).length > 0) return config;
  const named = providers.flatMap(([provider, { models, preset }]) => {
    const model = models.find(isForChat) ?? findPreset(preset ?? provider)?.suggestedModel;
    return model === undefined ? [] : { provider, model };
  });
  // A provider's own list can be long and holds anything, so it comes last.
  const listed = providers
    .filter(([provider]) => !named.some((target) => target.provider === provider))
    .map(([provider]) => ({ provider, model_rgx: '.' }));
  const agent = agentSchema.parse({
    description: "The config's providers, in order",
    models: [...named, ...listed],
  });
  return { ...config, agents: { default: agent }, hasImpliedAgent: true };
}
