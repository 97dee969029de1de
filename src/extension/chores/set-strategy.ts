import { asNumber } from '../../base/json/value';
import type { StrategyName } from '../../config/schema/agent';
import { offerNextStep } from '../confirmation';
import { plainText } from '../plain-text';
import { listChoices, pickModel } from '../setup/pick-model';
import { askText, pick } from '../wizard/questions';
import { changeAgent } from './changes/agent-changes';
import type { Chore, ChoreContext } from './chore';
import * as edits from './edits/agent-edits';
import type { Draft } from './edits/draft';
import { entriesOf, modelsPath, targetName } from './edits/entries';
import { setWeights } from './edits/model-edits';
import { askAgent } from './subjects';

const STRATEGIES: Record<StrategyName, string> = {
  fallback: 'In the listed order',
  latency: 'The fastest first',
  balanced: 'By a score of speed, cost and capabilities',
  'round-robin': 'Each in turn',
  weighted: 'Each by its share',
  'load-balanced': 'The least busy first',
  llm: 'A small model picks for each request',
  rules: 'By rules that you write in the config',
  simple: 'The first model only, with no fallback',
};

function weightsIn(text: string): number[] {
  return text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
}

async function askWeights({ setup, wizard }: ChoreContext, title: string, agent: string): Promise<number[]> {
  const holder = setup.holderOf(agent);
  const entries = entriesOf(holder, agent, setup.targetsOf(agent));
  const names = entries.map(({ provider = '', model }) =>
    model ? targetName({ provider, model }) : 'a selector',
  );
  const current = entries.map(
    ({ index }) => asNumber(holder.get([...modelsPath(agent), index, 'weight'])) ?? 1,
  );
  const text = await askText(wizard, {
    title,
    prompt: plainText(`The shares of ${names.join(', ')}. A model with 0 is only a fallback.`),
    value: current.join(', '),
    validate(typed: string): string | undefined {
      const weights = weightsIn(typed);
      const isValid =
        weights.length === entries.length && weights.every((one) => Number.isFinite(one) && one >= 0);
      return isValid ? undefined : `Write a number for each model, like ${current.join(', ')}.`;
    },
  });
  return weightsIn(text);
}

async function askRouterModel(context: ChoreContext, title: string): Promise<string> {
  const placeholder = 'The model that picks. A small, fast one is best';
  return (await pickModel(context, { title, placeholder, choices: await listChoices(context) })).target;
}

export async function setStrategy(context: ChoreContext): Promise<Chore> {
  const { setup, wizard } = context;
  const agent = await askAgent(context, 'Choose Strategy');
  const title = `Choose Strategy: ${agent}`;
  const holder = setup.holderOf(agent);
  const written = holder.nameAt(['agents', agent, 'strategy']) ?? 'fallback';
  const items = Object.entries(STRATEGIES).map(([label, description]) => ({
    label: label as StrategyName,
    description: label === written ? `${description} · current` : description,
  }));
  const current = items.find(({ label }) => label === written);
  const { label: strategy } = await pick(wizard, {
    title,
    placeholder: 'How its models are ordered',
    items,
    current,
  });
  const routerModel = strategy === 'llm' ? await askRouterModel(context, title) : undefined;
  const weights = strategy === 'weighted' ? await askWeights(context, title, agent) : undefined;

  const change = changeAgent(setup, agent, `${agent} now uses ${strategy}.`, (draft: Draft) => {
    edits.setStrategy(draft, agent, strategy, routerModel);
    if (weights) setWeights(draft, agent, setup.targetsOf(agent), weights);
  });
  const lacksRules = strategy === 'rules' && holder.indices(['agents', agent, 'rules']).length === 0;
  if (!lacksRules || !change.file) return { change };
  const advice = 'Until it has rules, its models are tried in the listed order.';
  return {
    change,
    report: (summary) =>
      offerNextStep(`${summary} ${advice}`, 'Open Config', 'turnout.openConfig', ['agents', agent]),
  };
}
