import { randomBytes } from 'node:crypto';
import type { Protocol } from '../../clients/types.ts';
import type { AnswerFormat, Flavour, ScriptedAnswer, Turn, Wire } from '../types.ts';
import { anthropicAnswers } from './anthropic.ts';
import { chatAnswers } from './chat.ts';
import { geminiAnswers } from './gemini.ts';
import { ollamaAnswers } from './ollama.ts';
import { responsesAnswers } from './responses.ts';

export const ANSWER_FORMATS: Record<Protocol, AnswerFormat> = {
  'openai-chat': chatAnswers,
  'openai-responses': responsesAnswers,
  anthropic: anthropicAnswers,
  ollama: ollamaAnswers,
  gemini: geminiAnswers,
};

function unique(): string {
  return randomBytes(10).toString('hex');
}

function mintCallId(flavour: Flavour): string {
  if (flavour === 'mistral') return unique().slice(0, 9);
  return `${flavour === 'anthropic' ? 'toolu' : 'call'}_${unique()}`;
}

export function completeTurn(flavour: Flavour, account: string, request: Wire, answer: ScriptedAnswer): Turn {
  const { reasoning = '', text = '', usage = { input: 20, output: 10 } } = answer;
  const calls = (answer.calls ?? []).map((call) => ({
    ...call,
    id: call.id ?? mintCallId(flavour),
    arguments: call.arguments ?? {},
  }));
  return { flavour, account, id: unique(), request, reasoning, text, calls, usage };
}
