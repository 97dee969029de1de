// Ollama loads a model with the window that a request names, and loads it afresh whenever that changes. A reload
// loses the prompt's cache, which can cost minutes. So a model's window only ever grows, and by doubling.
import { BoundedMap } from '../../base/bounded-map';
import type { Usage } from '../../protocols/events';
import type { UsableTarget } from '../../providers/target';

const MAX_MODELS = 200;
/** Ollama's own default is often 4,096, less than an assistant's opening prompt. A whole window may not fit in memory. */
const FIRST_WINDOW = 32_768;
/** For a model whose limit is unknown. Ollama cuts a window down to the model's own. */
const LARGEST_WINDOW = 1_048_576;
const MAX_ROOM_FOR_ANSWER = 4096;
/** The estimate is rough, and a model's template adds to the prompt. */
const MARGIN = 1.25;

function keyOf({ provider, model }: UsableTarget): string {
  return `${provider.addressId} ${model.replace(/:latest$/, '')}`;
}

function limitOf({ facts }: UsableTarget): number {
  return facts.maxContext ?? LARGEST_WINDOW;
}

function holds(window: number, tokens: number): boolean {
  return tokens + Math.min(MAX_ROOM_FOR_ANSWER, window / 8) <= window;
}

export class LoadedWindows {
  private readonly windows = new BoundedMap<string, number>(MAX_MODELS);

  /** `outgrown` is a window in which this prompt has turned out not to fit. */
  choose(target: UsableTarget, estimatedTokens: number, outgrown = 0): number {
    const limit = limitOf(target);
    const loaded = this.windows.get(keyOf(target)) ?? 0;
    let window = Math.max(loaded, target.facts.firstWindow ?? FIRST_WINDOW, outgrown * 2);
    while (window < limit && !holds(window, estimatedTokens * MARGIN)) window *= 2;
    window = Math.min(window, limit);
    // It is noted at once, or a short request that is sent meanwhile would shrink it.
    this.windows.set(keyOf(target), Math.max(window, loaded));
    return window;
  }

  canGrow(target: UsableTarget, window: number): boolean {
    return window < limitOf(target);
  }

  /** An estimate that was too low leaves the answer no room. The conversation's next turn gets more. */
  noteUsage(target: UsableTarget, window: number, { inputTokens }: Usage): void {
    if (!holds(window, inputTokens)) this.choose(target, 0, window);
  }

  /** After a failure, which may have been for lack of memory, and has unloaded the model. */
  forget(target: UsableTarget): void {
    this.windows.delete(keyOf(target));
  }
}
