// A count that needs no tokenizer and no pass over the text: about four characters make a token.
import { stringifyExact } from '../base/json/exact';
import { deferredText, type LongText } from '../base/json/long-text';
import type { Conversation, DocumentPart, Part, Tool } from './conversation';
import { inputAsText } from './parts';

const CHARACTERS_PER_TOKEN = 4;
const TOKENS_PER_MESSAGE = 4;
/** About what providers charge for a screenshot, whatever the size of its file. */
const TOKENS_PER_IMAGE = 1500;
/** A PDF's page is some 50 KB of base64, and costs about as much as an image. */
const BASE64_PER_PAGE = 50_000;

function tokensOfText(text: string | LongText): number {
  return text.length / CHARACTERS_PER_TOKEN;
}

function tokensOfDocument({ source }: DocumentPart): number {
  if ('url' in source) return TOKENS_PER_IMAGE;
  if (source.mediaType.startsWith('text/')) return tokensOfText(source.base64) * 0.75;
  return Math.ceil(source.base64.length / BASE64_PER_PAGE) * TOKENS_PER_IMAGE;
}

function tokensOfPart(part: Part): number {
  switch (part.type) {
    case 'text':
    case 'reasoning':
      return tokensOfText(deferredText(part, 'text') ?? part.text);
    case 'image':
      return TOKENS_PER_IMAGE;
    case 'document':
      return tokensOfDocument(part);
    case 'tool-call':
      return tokensOfText(part.name) + tokensOfText(inputAsText(part));
    case 'tool-result':
      return sum(part.content, tokensOfPart);
    case 'native':
      return 0;
  }
}

function tokensOfTool({ name, description = '', schema, freeform }: Tool): number {
  const definition = schema ? stringifyExact(schema) : (freeform?.grammar?.definition ?? '');
  return tokensOfText(name) + tokensOfText(description) + tokensOfText(definition);
}

function sum<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((total, item) => total + measure(item), 0);
}

export function estimateTokens({ system, messages, tools }: Conversation): number {
  const history = sum(messages, ({ parts }) => TOKENS_PER_MESSAGE + sum(parts, tokensOfPart));
  return Math.ceil(sum(system, tokensOfPart) + history + sum(tools, tokensOfTool));
}
