// The data in pi-ai is rebuilt for each release, so it often has a new model first. It states fewer facts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EFFORT_WORDS } from '../../src/protocols/accepts';
import type { CatalogueFile, Cost, Entry } from '../../src/providers/catalogue/entry';
import { unpack } from './unpack';

const PACKAGE = '@earendil-works/pi-ai@1.10.0';

const SAME_NAMES = [
  ...['amazon-bedrock', 'anthropic', 'azure', 'baseten', 'cerebras', 'deepseek', 'github-copilot', 'google'],
  ...['google-vertex', 'groq', 'huggingface', 'minimax', 'minimax-cn', 'mistral', 'moonshotai', 'nvidia'],
  ...['openai', 'opencode', 'openrouter', 'xai', 'xiaomi', 'zai'],
];
/** Its name for a provider, and models.dev's. */
const NAMES: [string, string][] = [
  ...SAME_NAMES.map((name): [string, string] => [name, name]),
  ['fireworks', 'fireworks-ai'],
  ['together', 'togetherai'],
  ['vercel-ai-gateway', 'vercel'],
];
/** Here each model speaks one protocol only. */
const PROTOCOL_BY_MODEL = ['opencode', 'github-copilot'];
const PACKAGES: Record<string, string> = {
  'anthropic-messages': '@ai-sdk/anthropic',
  'openai-responses': '@ai-sdk/openai',
};

interface PiRates {
  input: number;
  output: number;
  cacheRead: number;
  cacheWrite: number;
}

interface PiModel {
  id: string;
  type: string;
  api: string;
  reasoning: boolean;
  input: string[];
  cost: PiRates & { tiers?: (PiRates & { inputTokensAbove: number })[] };
  contextWindow: number;
  maxTokens: number;
  /** Null for a level that the model lacks. */
  thinkingLevelMap?: Record<string, string | null>;
  compat?: { supportsTemperature?: boolean; supportsReasoningEffort?: boolean };
}

function ratesOf({ input, output, cacheRead, cacheWrite }: PiRates): Cost {
  return { input, output, cache_read: cacheRead || undefined, cache_write: cacheWrite || undefined };
}

/** It writes 0 or less for a price that it does not know. */
function costOf({ id, cost }: PiModel): Cost | undefined {
  if (cost.input <= 0 && !id.endsWith('free')) return undefined;
  const tiers = cost.tiers?.map((tier) => ({ ...ratesOf(tier), tier: { size: tier.inputTokensAbove } }));
  return { ...ratesOf(cost), tiers };
}

/** Where a dearer tier begins at its window, that figure counts the input alone. */
function limitOf({ contextWindow: window, maxTokens: output, cost }: PiModel): Entry['limit'] {
  const isInput = cost.tiers?.some((tier) => tier.inputTokensAbove === window);
  return isInput ? { context: window + output, input: window, output } : { context: window, output };
}

function optionsOf({ reasoning, thinkingLevelMap: levels, compat }: PiModel): Entry['reasoning_options'] {
  if (!reasoning || !levels) return undefined;
  const isCommon = (word: string): boolean => ['low', 'medium', 'high'].includes(word);
  const values = EFFORT_WORDS.filter(
    (word) => levels[word] === word || (isCommon(word) && !(word in levels)),
  );
  const toggle = levels.off === null ? [] : [{ type: 'toggle' }];
  return compat?.supportsReasoningEffort === false ? toggle : [...toggle, { type: 'effort', values }];
}

function entryOf(model: PiModel, provider: string, siblings: Entry[]): Entry {
  const npm = PROTOCOL_BY_MODEL.includes(provider) ? PACKAGES[model.api] : undefined;
  // It does not say which models read PDFs. One that sees is taken to, where others of its provider do.
  const readsPdfs =
    model.input.includes('image') && siblings.some(({ modalities }) => modalities?.input.includes('pdf'));
  return {
    cost: costOf(model),
    limit: limitOf(model),
    modalities: { input: readsPdfs ? [...model.input, 'pdf'] : model.input },
    tool_call: true,
    reasoning: model.reasoning,
    reasoning_options: optionsOf(model),
    temperature: model.compat?.supportsTemperature,
    provider: npm ? { npm } : undefined,
  };
}

/** Adds the models that `providers` lacks, and takes its prices too if they are newer than `date`. */
export function addFromPi(
  providers: CatalogueFile['providers'],
  date: string,
): { name: string; date: string } {
  const folder = join(unpack(PACKAGE), 'dist/providers/data');
  const read = <Data>(name: string): Data => JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
  const ownDate = read<{ generatedAt: string }>('.manifest').generatedAt.slice(0, 10);
  for (const [name, id] of NAMES) {
    const models = providers[id]?.models ?? {};
    const byProtocol = Object.values(read<Record<string, Record<string, PiModel>>>(name));
    for (const model of byProtocol.flatMap(Object.values) as PiModel[]) {
      if (model.type !== 'chat') continue;
      const known = models[model.id];
      if (!known) models[model.id] = entryOf(model, id, Object.values(models));
      else if (ownDate > date) known.cost = costOf(model) ?? known.cost;
    }
  }
  return { name: PACKAGE, date: ownDate };
}
