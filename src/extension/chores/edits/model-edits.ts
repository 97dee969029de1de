// Edits of one agent's `models`.
import { asObject, type Json } from '../../../base/json/value';
import { UserError } from '../../../base/user-error';
import { withoutStyle } from '../../../config/values/key-style';
import type { Draft } from './draft';
import {
  type Entry,
  entriesOf,
  entryGiving,
  entrySource,
  type ListedTarget,
  modelsPath,
  requireAgent,
  targetName,
} from './entries';
import { redirectRules, ruleNamesOf } from './rule-edits';

/** One of an agent's targets. */
export interface ModelInAgent {
  agent: string;
  target: string;
  listed: ListedTarget[];
  /** The edit is meant for all that the target's entry stands for. */
  isWholeEntry?: boolean;
}

const SELECTING_KEYS = ['provider', 'model', 'providerrgx', 'modelrgx'];

export function addModel(draft: Draft, agent: string, target: string): void {
  requireAgent(draft, agent);
  const path = modelsPath(agent);
  const indices = draft.indices(path);
  if (indices.some((index) => draft.nameAt([...path, index]) === target)) return;
  draft.insert(path, indices.length, JSON.stringify(target));
}

/** An entry for that target alone, with the other settings of the entry that it came from. */
function entryFor(target: ListedTarget, written: Json | undefined): Json {
  const settings = Object.entries(asObject(written) ?? {}).filter(
    ([key]) => !SELECTING_KEYS.includes(withoutStyle(key)),
  );
  if (settings.length === 0) return targetName(target);
  return { provider: target.provider, model: target.model, ...Object.fromEntries(settings) };
}

function listByName(draft: Draft, agent: string, { index, targets }: Entry): void {
  const path = modelsPath(agent);
  const written = draft.get([...path, index]);
  for (const [offset, target] of targets.entries()) {
    const source = entrySource(entryFor(target, written));
    if (offset === 0) draft.setSource([...path, index], source);
    else draft.insert(path, index + offset, source);
  }
}

/** The agent's entries, once the one that the edit is for stands for nothing else. */
function singleOut(draft: Draft, model: ModelInAgent): { entries: Entry[]; entry: Entry } {
  const entries = entriesOf(draft, model.agent, model.listed);
  const entry = entryGiving(entries, model.target);
  if (model.isWholeEntry || entry.targets.length === 1) return { entries, entry };
  listByName(draft, model.agent, entry);
  return singleOut(draft, model);
}

/** With the rules that would then do nothing. Some entry must stay. */
export function removeEntries(draft: Draft, agent: string, entries: Entry[], removed: Entry[]): void {
  for (const { index } of removed.toReversed()) draft.remove([...modelsPath(agent), index]);
  const staying = ruleNamesOf(entries.filter((entry) => !removed.includes(entry)));
  const gone = ruleNamesOf(removed).filter((name) => !staying.includes(name));
  redirectRules(draft, agent, gone);
}

export function removeModel(draft: Draft, model: ModelInAgent): void {
  const { entries, entry } = singleOut(draft, model);
  const givers = entries.filter(({ matches }) => matches.map(targetName).includes(model.target));
  const removed = givers.filter(
    (one) => one === entry || (one.model !== undefined && one.matches.length === 1),
  );
  if (removed.length === entries.length) {
    throw new UserError('last_model', `An agent needs a model. Add another to ${model.agent} first.`);
  }
  removeEntries(draft, model.agent, entries, removed);
  if (removed.length < givers.length)
    draft.sideEffects.push('A later entry selects it too, so it is still in the list.');
}

/** `destination` turns its place among the targets into the one that it should have. Other selectors stay whole. */
export function moveModel(draft: Draft, model: ModelInAgent, destination: (place: number) => number): void {
  const { entries, entry } = singleOut(draft, model);
  const givers = entries.flatMap((one) => one.targets.map(() => one));
  const place = entries.flatMap(({ targets }) => targets.map(targetName)).indexOf(model.target);
  const displaced = givers[Math.min(Math.max(destination(place), 0), givers.length - 1)];
  if (displaced) draft.move(modelsPath(model.agent), entry.index, displaced.index);
}

/** The new model takes the place, the settings and the rules of the old one. */
export function replaceModel(draft: Draft, model: ModelInAgent, replacement: ListedTarget): void {
  const { entries, entry } = singleOut(draft, model);
  const path = [...modelsPath(model.agent), entry.index];
  if (typeof draft.get(path) === 'string') {
    draft.set(path, targetName(replacement));
  } else {
    draft.set([...path, 'provider'], replacement.provider);
    draft.set([...path, 'model'], replacement.model);
    draft.remove([...path, 'provider_rgx']);
    draft.remove([...path, 'model_rgx']);
  }
  const staying = ruleNamesOf(entries.filter((other) => other !== entry));
  const gone = ruleNamesOf([{ ...entry, tags: [] }]).filter((name) => !staying.includes(name));
  redirectRules(draft, model.agent, gone, targetName(replacement));
}

/** One weight for each entry. */
export function setWeights(draft: Draft, agent: string, listed: ListedTarget[], weights: number[]): void {
  const entries = entriesOf(draft, agent, listed);
  if (entries.length !== weights.length) {
    throw new UserError('config_changed', `The models of ${agent} have changed. Nothing was changed.`);
  }
  for (const { index, provider, model } of entries) {
    const path = [...modelsPath(agent), index];
    const weight = weights[index];
    if (weight === (draft.get([...path, 'weight']) ?? 1)) continue;
    if (typeof draft.get(path) === 'string') draft.setSource(path, entrySource({ provider, model, weight }));
    else draft.set([...path, 'weight'], weight);
  }
}
