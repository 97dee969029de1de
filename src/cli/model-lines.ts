import type { FactName, FactSource, KnownModel, ModelReport } from '../server/providers/types';
import { columns } from './columns';

const LABELS: Record<FactName, string> = {
  price: 'price',
  context_window: 'input window',
  max_output: 'output limit',
  tool_calls: 'tools',
  vision: 'images',
  documents: 'PDFs',
  reasoning: 'thinks',
  efforts: 'efforts',
  thinking_types: 'thinking types',
  forced_tool: 'forced tool',
  deprecated: 'deprecated',
  retires_on: 'retires on',
  assumed_from: 'assumed to be like',
};
const SOURCES: Record<FactSource, string> = {
  config: 'your config',
  provider: "the provider's list",
  catalogue: 'the catalogue',
  preset: 'the preset',
};
/** These are shown even when they are unknown. */
const ESSENTIAL = ['price', 'context_window'];

function describeValue(value: NonNullable<KnownModel['facts'][FactName]>['value']): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number') return `${value.toLocaleString('en-US')} tokens`;
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.join(', ') || 'none';
  return value.input + value.output === 0
    ? 'free'
    : `$${value.input} in, $${value.output} out, per million tokens`;
}

function factRows({ facts }: KnownModel): string[][] {
  return Object.entries(LABELS).flatMap(([name, label]) => {
    const fact = facts[name as FactName];
    if (fact) return [[label, describeValue(fact.value), `from ${SOURCES[fact.source]}`]];
    return ESSENTIAL.includes(name) ? [[label, 'unknown', '']] : [];
  });
}

export function modelLines({ models, catalogues, unknown, warnings }: ModelReport): string[] {
  const offer = `The catalogue lacks ${unknown.join(', ')}. \`turnout models --update\` fetches a newer one.`;
  return [
    ...(models.length === 0 ? ['No agent has a model yet.', ''] : []),
    ...models.flatMap((model) => [model.target, ...columns(factRows(model)), '']),
    ...catalogues.map(({ date, source }) => `Catalogue of ${date}, from ${source}`),
    ...(unknown.length > 0 ? [offer] : []),
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
}
