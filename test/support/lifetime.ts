// Decides when what a test starts is stopped again.
import { beforeAll, onTestFinished } from 'vitest';

type Cleanup = () => void | Promise<void>;

let sharedCleanups: Cleanup[] | undefined;

/** Runs after the current test, or after the suite for what `shared` starts. */
export function afterUse(cleanup: Cleanup) {
  if (sharedCleanups) sharedCleanups.push(cleanup);
  else onTestFinished(cleanup);
}

/** Starts something once for a whole suite, whose tests must leave nothing in it that the next would meet. */
export function shared<Started>(start: () => Promise<Started>): () => Started {
  let started: Started;
  beforeAll(async () => {
    const cleanups: Cleanup[] = [];
    sharedCleanups = cleanups;
    started = await start().finally(() => {
      sharedCleanups = undefined;
    });
    return async () => {
      for (const cleanup of cleanups.reverse()) await cleanup();
    };
  });
  return () => started;
}
