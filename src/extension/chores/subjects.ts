// Which agent, model or provider a chore is about. A row names it, and the palette has to ask.
import { UserError } from '../../base/user-error';
import { plainText } from '../plain-text';
import { addressOf } from '../secrets/secret-uses';
import { pick } from '../wizard/questions';
import { writtenSettings } from './changes/provider-changes';
import type { ChoreContext } from './chore';
import { targetName } from './edits/entries';

function requireAmong(name: string, names: string[], kind: string): string {
  if (names.includes(name)) return name;
  throw new UserError('config_changed', `There is no ${kind} "${name}". There are: ${names.join(', ')}.`);
}

function requireProviders({ setup }: ChoreContext): void {
  if (setup.providers.length > 0) return;
  const cause = setup.state.config.demo
    ? "The demo is simulated, and can't be changed."
    : 'There is no provider yet.';
  throw new UserError('no_provider', `${cause} Add a provider first.`);
}

async function pickAgent({ setup, wizard }: ChoreContext, title: string): Promise<string> {
  const items = setup.agents.map((name) => ({
    name,
    label: plainText(name),
    description: name === setup.state.active_agent ? 'active' : undefined,
    detail: plainText(setup.targetsOf(name).map(targetName).join(' → ')),
  }));
  const current = items.find(({ name }) => name === setup.state.active_agent);
  return (await pick(wizard, { title, placeholder: 'Which agent', items, current })).name;
}

/** It does not ask when there is only one. */
export async function askAgent(context: ChoreContext, title: string): Promise<string> {
  const { setup, subject } = context;
  const [first, second] = setup.agents;
  if (first === undefined) {
    requireProviders(context);
    throw new UserError('no_agent', 'There is no agent yet.');
  }
  const agent = subject.agent ?? (second === undefined ? first : await pickAgent(context, title));
  requireAmong(agent, setup.agents, 'agent');
  if (setup.workspaceOf(agent) === undefined) setup.requireFile();
  return agent;
}

export async function askTarget(
  { setup, subject, wizard }: ChoreContext,
  title: string,
  agent: string,
): Promise<string> {
  const targets = setup.targetsOf(agent).map(targetName);
  if (targets.length === 0)
    throw new UserError('config_changed', `The selectors of ${agent} match no model.`);
  if (subject.target !== undefined) return requireAmong(subject.target, targets, `model in ${agent} called`);
  const items = targets.map((name) => ({ name, label: plainText(name) }));
  return (await pick(wizard, { title: `${title}: ${agent}`, placeholder: 'Which model', items })).name;
}

export async function askProvider(context: ChoreContext, title: string): Promise<string> {
  const { setup, subject, wizard } = context;
  setup.requireFile();
  requireProviders(context);
  if (subject.provider !== undefined) return requireAmong(subject.provider, setup.providers, 'provider');
  const items = setup.providers.map((name) => ({
    name,
    label: plainText(name),
    description: plainText(addressOf(name, writtenSettings(setup, name))),
  }));
  return (await pick(wizard, { title, placeholder: 'Which provider', items })).name;
}
