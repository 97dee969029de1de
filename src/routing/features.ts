import { asObject } from '../base/json/value';
import { PRIORITIES } from '../config/schema/rule';
import type { Message, Part } from '../protocols/conversation';
import { estimateTokens } from '../protocols/estimate-tokens';
import type { ClientRequest } from '../protocols/protocol';
import type { Features } from './feature-types';

const SIMPLE_BELOW_TOKENS = 1000;
const COMPLEX_ABOVE_TOKENS = 10_000;
const FEWEST_BYTES_PER_TOKEN = 3;

/** Stands in for a request when the question is about an agent in general. */
export const PLAIN_FEATURES: Features = {
  message_count: 1,
  total_tokens: 500,
  has_tool_calls: false,
  has_tools: false,
  has_images: false,
  complexity: 'simple',
  priority: 'medium',
  metadata: {},
};

function isOrHoldsImage(part: Part): boolean {
  return part.type === 'image' || (part.type === 'tool-result' && part.content.some(isOrHoldsImage));
}

function hasPart(messages: Message[], matches: (part: Part) => boolean): boolean {
  return messages.some(({ parts }) => parts.some(matches));
}

/** The token count takes a pass over the prompt, so it is worked out only if something reads it. */
export function featuresOf(
  { conversation, headers, document }: ClientRequest,
  metadata?: Features['metadata'],
): Features {
  const { messages, tools } = conversation;
  const priority = String(headers['x-turnout-priority']).trim().toLowerCase();
  let tokens: number | undefined;
  return {
    message_count: messages.length,
    get total_tokens() {
      tokens ??= estimateTokens(conversation);
      return tokens;
    },
    has_tool_calls: hasPart(messages, ({ type }) => type === 'tool-call' || type === 'tool-result'),
    has_tools: tools.length > 0,
    has_images: hasPart(messages, isOrHoldsImage),
    get complexity() {
      if (this.has_tool_calls || this.total_tokens > COMPLEX_ABOVE_TOKENS) return 'complex';
      return this.total_tokens < SIMPLE_BELOW_TOKENS ? 'simple' : 'moderate';
    },
    priority: PRIORITIES.find((known) => known === priority) ?? 'medium',
    metadata: metadata ?? asObject(document.value.metadata) ?? {},
  };
}

/** No estimate is above this, and it costs nothing. An image can be a short URL, so with one there is no telling. */
export function tokenCeilingOf({ document }: ClientRequest, { has_images }: Features): number {
  return has_images ? Infinity : document.bytes.length / FEWEST_BYTES_PER_TOKEN;
}
