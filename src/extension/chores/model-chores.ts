import { distance } from 'fastest-levenshtein';
import { plainText, shortText } from '../plain-text';
import { listChoices, pickModel } from '../setup/pick-model';
import { confirm, pick } from '../wizard/questions';
import { changeAgent, deleting } from './changes/agent-changes';
import { type Chore, type ChoreContext, withUndoButton } from './chore';
import type { Draft } from './edits/draft';
import { entriesOf, entryGiving, modelsPath, targetName } from './edits/entries';
import * as edits from './edits/model-edits';
import { askAgent, askTarget } from './subjects';

const MAX_ENTRY_LENGTH = 120;

async function askModel(context: ChoreContext, title: string): Promise<edits.ModelInAgent> {
  const agent = await askAgent(context, title);
  return { agent, target: await askTarget(context, title, agent), listed: context.setup.targetsOf(agent) };
}

/** When one entry stands for several models, asks whether they are all meant. `mayMeanAll` is given their names. */
async function askScope(
  { setup, wizard }: ChoreContext,
  model: edits.ModelInAgent,
  verb: string,
  mayMeanAll: (targets: string[]) => boolean,
): Promise<edits.ModelInAgent> {
  const holder = setup.holderOf(model.agent);
  const { index, targets } = entryGiving(entriesOf(holder, model.agent, model.listed), model.target);
  if (targets.length === 1) return model;

  const written = shortText(
    JSON.stringify(holder.get([...modelsPath(model.agent), index])),
    MAX_ENTRY_LENGTH,
  );
  const detail =
    `It is one of ${targets.length} models that ${written} selects. ` +
    `To ${verb.toLowerCase()} it alone, Turnout lists them by name. Models that match later are then not added.`;
  const all = `${verb} All ${targets.length}`;
  const actions = [`${verb} This One`, ...(mayMeanAll(targets.map(targetName)) ? [all] : [])];
  const action = await confirm(wizard, `${verb} ${model.target}?`, detail, ...actions);
  return { ...model, isWholeEntry: action === all };
}

export async function addModel(context: ChoreContext): Promise<Chore> {
  const { setup, subject } = context;
  const agent = await askAgent(context, 'Add Model');
  const present = setup.targetsOf(agent).map(targetName);
  const choices = (await listChoices(context)).filter(
    ({ provider, target }) => !present.includes(target) && provider === (subject.provider ?? provider),
  );
  const placeholder = 'The model to add at the end';
  const { target } = await pickModel(context, { title: `Add Model: ${agent}`, placeholder, choices });
  const edit = (draft: Draft): void => edits.addModel(draft, agent, target);
  return { change: changeAgent(setup, agent, `Added ${target} to ${agent}.`, edit) };
}

export async function removeModel(context: ChoreContext): Promise<Chore> {
  const { setup, wizard } = context;
  const named = await askModel(context, 'Remove Model');
  const { agent, target, listed } = named;
  if (listed.length === 1 && setup.holderOf(agent).indices(modelsPath(agent)).length === 1) {
    const detail = `${target} is its only model, and an agent needs one.`;
    await confirm(wizard, `Delete the agent ${agent}?`, detail, 'Delete');
    return withUndoButton(deleting(setup, agent));
  }

  const model = await askScope(context, named, 'Remove', (targets) => targets.length < listed.length);
  const removed = model.isWholeEntry ? `the entry that selected ${target}` : target;
  const edit = (draft: Draft): void => edits.removeModel(draft, model);
  return withUndoButton(changeAgent(setup, agent, `Removed ${removed} from ${agent}.`, edit));
}

export async function replaceModel(context: ChoreContext): Promise<Chore> {
  const model = await askScope(context, await askModel(context, 'Replace Model'), 'Replace', () => false);
  const { agent, target, listed } = model;
  const provider = listed.find((one) => targetName(one) === target)?.provider;
  const others = (await listChoices(context)).filter((one) => !listed.map(targetName).includes(one.target));
  // A misspelt or retired model is most likely meant to become one of a like name.
  const alike = others
    .filter((one) => one.provider === provider)
    .toSorted((one, other) => distance(one.target, target) - distance(other.target, target));
  const choice = await pickModel(context, {
    title: `Replace Model: ${agent}`,
    placeholder: `The model to use in place of ${target}`,
    choices: [...alike, ...others.filter((one) => one.provider !== provider)],
  });
  const edit = (draft: Draft): void => edits.replaceModel(draft, model, choice);
  return { change: changeAgent(context.setup, agent, `Replaced ${target} with ${choice.target}.`, edit) };
}

async function move(
  context: ChoreContext,
  named: edits.ModelInAgent,
  destination: (place: number) => number,
): Promise<Chore> {
  const { agent, target } = named;
  const names = named.listed.map(targetName);
  const displaced =
    names[Math.min(Math.max(destination(names.indexOf(target)), 0), names.length - 1)] ?? target;
  // With no move to make, a selector is left whole.
  const model =
    displaced === target
      ? { ...named, isWholeEntry: true }
      : await askScope(context, named, 'Move', (targets) => !targets.includes(displaced));
  const edit = (draft: Draft): void => edits.moveModel(draft, model, destination);
  return { change: changeAgent(context.setup, agent, `Moved ${target}.`, edit) };
}

async function askPosition(
  { wizard }: ChoreContext,
  { agent, target, listed }: edits.ModelInAgent,
): Promise<number> {
  const others = listed.map(targetName).filter((name) => name !== target);
  const labels = ['First', ...others.map((name) => plainText(`After ${name}`))];
  const items = labels.map((label, position) => ({ label, position }));
  const question = { title: `Move Model: ${agent}`, placeholder: `Where ${target} goes`, items };
  return (await pick(wizard, question)).position;
}

export async function moveModel(context: ChoreContext): Promise<Chore> {
  const model = await askModel(context, 'Move Model');
  const position = context.subject.position ?? (await askPosition(context, model));
  return move(context, model, () => position);
}

export async function moveModelUp(context: ChoreContext): Promise<Chore> {
  return move(context, await askModel(context, 'Move Model Up'), (place) => place - 1);
}

export async function moveModelDown(context: ChoreContext): Promise<Chore> {
  return move(context, await askModel(context, 'Move Model Down'), (place) => place + 1);
}
