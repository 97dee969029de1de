import { formatProblem } from '../../config/checks/problem';
import { layersOf, type ModelFacts } from '../../providers/facts';
import type { Target } from '../../providers/target';
import type { AgentSet } from '../../routing/agent-set';
import { modelWarnings, targetsInUse, unknownModels } from '../../routing/model-warnings';
import type { FactName, KnownModel, ModelReport } from './types';

const READERS: Record<FactName, (facts: ModelFacts) => unknown> = {
  price: ({ price }) =>
    price && {
      input: price.input,
      output: price.output,
      cached_input: price.cachedInput,
      cache_write: price.cacheWrite,
    },
  context_window: (facts) => facts.maxContext,
  max_output: (facts) => facts.maxOutput,
  tool_calls: (facts) => facts.capabilities.tool_calls,
  vision: (facts) => facts.capabilities.vision,
  documents: (facts) => facts.documents,
  reasoning: (facts) => facts.capabilities.reasoning,
  efforts: (facts) => facts.accepts?.efforts,
  thinking_types: (facts) => facts.accepts?.thinkingTypes,
  forced_tool: (facts) => facts.accepts?.forcedTool,
  deprecated: (facts) => facts.isDeprecated,
  retires_on: (facts) => facts.retiresOn,
  assumed_from: (facts) => facts.assumedFrom,
};

function describeModel({ id, config, provider }: Target): KnownModel {
  const layers = layersOf(config, provider);
  const known = Object.entries(READERS).flatMap(([name, read]) => {
    const layer = layers.find(({ facts }) => read(facts) !== undefined);
    return layer ? [[name, { value: read(layer.facts), source: layer.source }]] : [];
  });
  return { target: id, facts: Object.fromEntries(known) };
}

/** A model that two agents describe differently is there twice. */
export function describeFacts(agentSet: AgentSet, now: number): ModelReport {
  const models = targetsInUse(agentSet).map(describeModel);
  return {
    models: [...new Map(models.map((model) => [JSON.stringify(model), model])).values()],
    catalogues: agentSet.catalogue.files.map(({ date, source }) => ({ date, source })).reverse(),
    unknown: unknownModels(agentSet),
    warnings: modelWarnings(agentSet, now).map((problem) => formatProblem('', problem)),
  };
}
