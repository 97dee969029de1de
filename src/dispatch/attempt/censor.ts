// Providers echo keys and prompts in their errors. Neither may reach a log, the store or the UI.

import { BoundedMap } from '../../base/bounded-map';
import { stringifyExact } from '../../base/json/exact';
import type { Conversation } from '../../protocols/conversation';
import { inputAsText, partsOfType } from '../../protocols/parts';
import { ERROR_VOCABULARY } from './error-vocabulary';

const SHORTEST_SECRET = 6;
/** A placeholder key such as "ollama", or a header's value such as "openai". */
const PLAIN_WORD = /^[a-z-]{1,12}$/i;
const MAX_SECRET_FORMS = 5000;
const SHORTEST_PROMPT = 8;
const QUOTE_LENGTH = 24;
const QUOTE_STEP = 4;
const WORD = /[\p{L}\p{N}_@./\\-]*[\p{L}\p{N}]/gu;
/** Of a script without spaces. */
const SHORTEST_RUN = 3;

/** The forms in which a provider may send a secret back: as it is, in a URL, and in JSON. */
export function echoesOf(secret: string): string[] {
  const inJson = JSON.stringify(secret).slice(1, -1);
  return [secret, encodeURIComponent(secret), inJson, inJson.replaceAll('/', '\\/')];
}

/** Keys of earlier configs stay, because requests that use them may still be in flight. */
export class Secrets {
  private readonly forms = new BoundedMap<string, true>(MAX_SECRET_FORMS);
  private longestFirst?: string[];

  readonly add = (secret: string): void => {
    if (secret.length < SHORTEST_SECRET) return;
    for (const form of echoesOf(secret)) this.forms.set(form, true);
    this.longestFirst = undefined;
  };

  readonly redact = (text: string): string => {
    this.longestFirst ??= [...this.forms.keys()].sort((one, other) => other.length - one.length);
    return this.longestFirst.reduce((redacted, secret) => redacted.replaceAll(secret, '[redacted]'), text);
  };

  /** Stricter than `redact`, for text that would be of no use with a word blotted out. */
  areIn(text: string): boolean {
    return [...this.forms.keys()].some((secret) => !PLAIN_WORD.test(secret) && text.includes(secret));
  }
}

function textsOf({ system, messages, tools }: Conversation): string[] {
  const parts = [...system, ...messages.flatMap((message) => message.parts)];
  const results = partsOfType(parts, 'tool-result').flatMap((result) => result.content);
  return [
    ...partsOfType([...parts, ...results], 'text').map((part) => part.text),
    ...partsOfType(parts, 'reasoning').map((part) => part.text),
    ...partsOfType(parts, 'tool-call').map(inputAsText),
    ...tools.map(({ description = '', schema }) => `${description} ${stringifyExact(schema ?? null)}`),
  ];
}

export function quotesRequest(text: string, conversation: Conversation): boolean {
  const prompts = textsOf(conversation).filter((prompt) => prompt.length >= SHORTEST_PROMPT);
  if (prompts.some((prompt) => text.includes(prompt.slice(0, QUOTE_LENGTH)))) return true;
  for (let start = 0; start + QUOTE_LENGTH <= text.length; start += QUOTE_STEP) {
    const passage = text.slice(start, start + QUOTE_LENGTH);
    if (prompts.some((prompt) => prompt.includes(passage))) return true;
  }
  return false;
}

function runsOf(word: string): string[] {
  if (/^\p{ASCII}+$/u.test(word) || word.length <= SHORTEST_RUN) return [word];
  return Array.from({ length: word.length - SHORTEST_RUN + 1 }, (_, at) => word.slice(at, at + SHORTEST_RUN));
}

/** An error about the request may quote a single word of it, so each word that both have is blanked. */
export function withoutQuotes(text: string, conversation: Conversation): string {
  const prompts = textsOf(conversation);
  const isInRequest = (passage: string): boolean => prompts.some((prompt) => prompt.includes(passage));
  const isQuote = (word: string): boolean =>
    !ERROR_VOCABULARY.has(word.toLowerCase()) && runsOf(word).some(isInRequest);
  return text.replace(WORD, (word) => (isQuote(word) ? '…' : word)).replace(/…( …)+/g, '…');
}
