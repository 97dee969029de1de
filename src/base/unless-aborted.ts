/** The promise's result, or nothing as soon as the signal aborts. The work behind the promise goes on. */
export function unlessAborted<Value>(
  promise: Promise<Value>,
  signal: AbortSignal,
): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => resolve(undefined);
    if (signal.aborted) giveUp();
    signal.addEventListener('abort', giveUp);
    promise.finally(() => signal.removeEventListener('abort', giveUp)).then(resolve, reject);
  });
}
