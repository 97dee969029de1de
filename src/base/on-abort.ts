import type { Cancel } from './clock';

/** Lists, not sets, whose discarded tables would keep finished requests alive until a full collection. */
const waiting = new WeakMap<AbortSignal, (() => void)[]>();

function startListening(signal: AbortSignal): (() => void)[] {
  const actions: (() => void)[] = [];
  signal.addEventListener('abort', () => {
    for (const action of actions.splice(0)) action();
  });
  waiting.set(signal, actions);
  return actions;
}

/** As `addEventListener`, which is slow: all the requests that share a signal share one listener. */
export function onAbort(signal: AbortSignal, action: () => void): Cancel {
  const actions = waiting.get(signal) ?? startListening(signal);
  actions.push(action);
  return () => {
    const place = actions.indexOf(action);
    if (place !== -1) actions.splice(place, 1);
  };
}
