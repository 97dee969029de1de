import type { Chore, ChoreContext } from '../chores/chore';
import { addAgent } from '../chores/edits/agent-edits';
import { offerNextStep } from '../confirmation';
import { plainText } from '../plain-text';
import { askAgentName } from './ask-name';
import { listChoices, pickModelOrNone } from './pick-model';

const TITLE = 'New Agent';

/** One model at a time, because the order of the picks is the order in which they are tried. */
async function pickModels(context: ChoreContext): Promise<string[]> {
  const choices = await listChoices(context);
  const chain: string[] = [];
  while (true) {
    const isFirst = chain.length === 0;
    const choice = await pickModelOrNone(context, {
      title: TITLE,
      placeholder: isFirst ? 'The model to try first' : 'A fallback for when those fail, or Done',
      choices: choices.filter(({ target }) => !chain.includes(target)),
      noneItem: isFirst ? undefined : { label: 'Done', detail: plainText(chain.join(' → ')) },
    });
    if (!choice) return chain;
    if (!chain.includes(choice.target)) chain.push(choice.target);
  }
}

export async function newAgent(context: ChoreContext): Promise<Chore> {
  const { setup, wizard } = context;
  setup.requireFile();
  const models = await pickModels(context);
  const name = await askAgentName(wizard, {
    title: TITLE,
    prompt: 'A name for this agent.',
    suggestion: 'build',
    taken: setup.allAgents,
  });
  return {
    change: { summary: `Made the agent ${name}.`, file: (draft) => addAgent(draft, name, models) },
    report(summary: string): void {
      if (setup.agents.length === 0) offerNextStep(summary, 'Connect Assistant', 'turnout.connectAssistant');
      else offerNextStep(summary, 'Switch to It', 'turnout.switchAgent', name);
    },
  };
}
