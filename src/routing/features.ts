import { asObject } from '../base/json/value';
import { PRIORITIES } from '../config/schema/rule';
import type { Conversation, Part } from '../protocols/conversation';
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

/** The token count takes a pass over the prompt, so it is worked out only if something reads it. */
class RequestFeatures implements Features {
  readonly message_count: number;
  readonly has_tool_calls: boolean = false;
  readonly has_tools: boolean;
  readonly has_images: boolean = false;
  readonly priority: Features['priority'];
  readonly metadata: Features['metadata'];
  private readonly conversation: Conversation;
  private tokens?: number;

  constructor({ conversation, headers, document }: ClientRequest, metadata?: Features['metadata']) {
    const { messages, tools } = conversation;
    const priority = headers['x-turnout-priority']?.toString().trim().toLowerCase();
    this.conversation = conversation;
    this.message_count = messages.length;
    this.has_tools = tools.length > 0;
    for (const { parts } of messages) {
      for (const part of parts) {
        if (part.type === 'text') continue;
        this.has_tool_calls ||= part.type === 'tool-call' || part.type === 'tool-result';
        this.has_images ||= isOrHoldsImage(part);
      }
    }
    this.priority = (priority && PRIORITIES.find((known) => known === priority)) || 'medium';
    this.metadata = metadata ?? asObject(document.value.metadata) ?? {};
  }

  get total_tokens(): number {
    this.tokens ??= estimateTokens(this.conversation);
    return this.tokens;
  }

  get complexity(): Features['complexity'] {
    if (this.has_tool_calls || this.total_tokens > COMPLEX_ABOVE_TOKENS) return 'complex';
    return this.total_tokens < SIMPLE_BELOW_TOKENS ? 'simple' : 'moderate';
  }
}

export function featuresOf(request: ClientRequest, metadata?: Features['metadata']): Features {
  return new RequestFeatures(request, metadata);
}

/** As plain data, for all that leaves routing: a spread would miss the counts and take the prompt along. */
export function plainFeatures(features: Features): Features {
  const { message_count, total_tokens, has_tool_calls, has_tools, has_images } = features;
  const { complexity, priority, metadata } = features;
  return {
    message_count,
    total_tokens,
    has_tool_calls,
    has_tools,
    has_images,
    complexity,
    priority,
    metadata,
  };
}

/** No estimate is above this, and it costs nothing. An image can be a short URL, so with one there is no telling. */
export function tokenCeilingOf({ document }: ClientRequest, { has_images }: Features): number {
  return has_images ? Infinity : document.bytes.length / FEWEST_BYTES_PER_TOKEN;
}
