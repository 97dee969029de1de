import { askText, type TextQuestion } from '../wizard/questions';
import type { Wizard } from '../wizard/wizard';

const EXAMPLE = 'https://llm.example.com/v1';

/** Each provider's has an id of its own, so that going back to pick another does not offer this one's URL. */
export function urlQuestionId(provider: string): string {
  return `URL of ${provider}`;
}

export function askUrl(wizard: Wizard, question: Omit<TextQuestion, 'validate'>): Promise<string> {
  const { placeholder = EXAMPLE } = question;
  return askText(wizard, {
    ...question,
    placeholder,
    validate(text: string): string | undefined {
      const url = /^https?:\/\/\S+$/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
      if (!url) return `Write it like ${placeholder}`;
      return url.username || url.password ? 'Leave the user and password out of the URL.' : undefined;
    },
  });
}
