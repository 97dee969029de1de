/** SIGBREAK is Ctrl+Break on Windows, and how its service managers stop a program. */
const SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGBREAK'] as const;

/** After the first signal the handlers are gone, so a second one ends the process at once. */
export function untilToldToStop(cancel?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, stop);
    cancel?.addEventListener('abort', stop);
  });
}
