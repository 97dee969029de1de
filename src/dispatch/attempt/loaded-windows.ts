// Ollama loads a model with the window that a request names, and loads it afresh whenever that changes. A reload
// loses the prompt's cache, which can cost minutes. So a model's window only ever grows, and by doubling.
import { BoundedMap } from '../../base/bounded-map';
import type { Usage } from '../../protocols/events';
import type { UsableTarget } from '../../providers/target';

const MAX_MODELS = 200;
/** Ollama's own default is often 4,096, less than an assistant's opening prompt. A whole window may not fit in memory. */
const FIRST_WINDOW = 32_768;
/** How far a refused window grows for a model whose limit is unknown. */
const USUAL_LIMIT = 131_072;
const MAX_ROOM_FOR_ANSWER = 4096;
/** The estimate is rough, and a model's template adds to the prompt. */
const MARGIN = 1.25;

/** A model that is created again, with another Modelfile, starts afresh. */
function keyOf({ provider, model, facts }: UsableTarget): string {
  return `${provider.addressId} ${model.replace(/:latest$/, '')} ${facts.firstWindow}`;
}

function holds(window: number, tokens: number): boolean {
  return tokens + Math.min(MAX_ROOM_FOR_ANSWER, window / 8) <= window;
}

export class LoadedWindows {
  private readonly windows = new BoundedMap<string, number>(MAX_MODELS);

  choose(target: UsableTarget, estimatedTokens: number): number {
    const { maxContext: limit = Infinity, firstWindow = FIRST_WINDOW } = target.facts;
    let window = this.windows.get(keyOf(target)) ?? firstWindow;
    while (window < limit && !holds(window, estimatedTokens * MARGIN)) window *= 2;
    window = Math.min(window, limit);
    // It is noted at once, or a short request that is sent meanwhile would shrink it.
    this.raise(target, window);
    return window;
  }

  /** A prompt did not fit in this window. False when the model has no larger one. */
  outgrow(target: UsableTarget, window: number): boolean {
    const larger = Math.min(window * 2, target.facts.maxContext ?? USUAL_LIMIT);
    this.raise(target, larger);
    return larger > window;
  }

  /** An estimate that was too low leaves the answer no room. The conversation's next turn gets more. */
  noteUsage(target: UsableTarget, window: number, { inputTokens }: Usage): void {
    if (!holds(window, inputTokens)) this.outgrow(target, window);
  }

  /** After a failure to load the model, which may have been for lack of memory. */
  forget(target: UsableTarget): void {
    this.windows.delete(keyOf(target));
  }

  private raise(target: UsableTarget, window: number): void {
    const key = keyOf(target);
    this.windows.set(key, Math.max(window, this.windows.get(key) ?? 0));
  }
}
