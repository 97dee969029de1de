// A count that needs no tokenizer: about four characters make a token.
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

type MeasureLong = (text: LongText) => number;

function tokensOfText(text: string): number {
  return text.length / CHARACTERS_PER_TOKEN;
}

function tokensOfDocument({ source }: DocumentPart): number {
  if ('url' in source) return TOKENS_PER_IMAGE;
  if (source.mediaType.startsWith('text/')) return tokensOfText(source.base64) * 0.75;
  return Math.ceil(source.base64.length / BASE64_PER_PAGE) * TOKENS_PER_IMAGE;
}

function tokensOfPart(part: Part, measure: MeasureLong): number {
  switch (part.type) {
    case 'text':
    case 'reasoning': {
      const long = deferredText(part, 'text');
      return long ? measure(long) / CHARACTERS_PER_TOKEN : tokensOfText(part.text);
    }
    case 'image':
      return TOKENS_PER_IMAGE;
    case 'document':
      return tokensOfDocument(part);
    case 'tool-call':
      return tokensOfText(part.name) + tokensOfText(inputAsText(part));
    case 'tool-result':
      return sum(part.content, (inner) => tokensOfPart(inner, measure));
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

function count({ system, messages, tools }: Conversation, measure: MeasureLong): number {
  const ofPart = (part: Part): number => tokensOfPart(part, measure);
  const history = sum(messages, ({ parts }) => TOKENS_PER_MESSAGE + sum(parts, ofPart));
  return Math.ceil(sum(system, ofPart) + history + sum(tools, tokensOfTool));
}

export function estimateTokens(conversation: Conversation): number {
  return count(conversation, (text) => text.length);
}

/** A little higher than `estimateTokens`, and quick enough for every request: it decodes no long text. */
export function estimateTokensQuickly(conversation: Conversation): number {
  return count(conversation, (text) => text.byteLength);
}
