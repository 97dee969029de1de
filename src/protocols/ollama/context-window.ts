import type { Conversation } from '../conversation';
import { estimateTokens } from '../estimate-tokens';
import type { Destination } from '../protocol';

const SMALLEST_WINDOW = 32_768;
const ROOM_FOR_ANSWER = 4096;
/** The estimate is rough, and a model's template adds to the prompt. */
const MARGIN = 1.25;

/**
 * Ollama's own default is often 4,096 tokens, less than an assistant's opening prompt, while a model's whole
 * window may not fit in memory. Each change reloads the model, so the window grows only by doubling.
 */
export function chooseWindow(conversation: Conversation, { options, maxContext }: Destination): number {
  if (options.num_ctx !== undefined) return options.num_ctx;
  const needed = estimateTokens(conversation) * MARGIN + ROOM_FOR_ANSWER;
  let window = SMALLEST_WINDOW;
  while (window < needed) window *= 2;
  return Math.min(window, maxContext ?? window);
}
