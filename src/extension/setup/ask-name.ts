import { AUTO_MODEL, DIRECT_AGENT } from '../../config/values/target-name';
import { askText } from '../wizard/questions';
import type { Wizard } from '../wizard/wizard';
import { freeName } from './free-name';

interface NameQuestion {
  title: string;
  prompt: string;
  suggestion: string;
  taken: string[];
}

export async function askName(
  wizard: Wizard,
  { title, prompt, suggestion, taken }: NameQuestion,
): Promise<string> {
  const name = await askText(wizard, {
    title,
    prompt,
    id: `${prompt} ${suggestion}`,
    value: freeName(suggestion, taken),
    validate(text: string): string | undefined {
      if (!/^[\p{L}\d][\p{L}\p{M}\d._-]*$/u.test(text)) return 'Use letters, digits, ".", "_" and "-".';
      return taken.includes(text.normalize()) ? 'That name is taken.' : undefined;
    },
  });
  return name.normalize();
}

export function askAgentName(wizard: Wizard, question: NameQuestion): Promise<string> {
  return askName(wizard, { ...question, taken: [AUTO_MODEL, DIRECT_AGENT, ...question.taken] });
}
