// Loaded into Turnout with `--import`, to tell the benchmark what only the process itself can see.
import { monitorEventLoopDelay } from 'node:perf_hooks';

export interface Vitals {
  /** The heap and buffers that outlive a full collection. Needs `--expose-gc`. */
  liveMb: number;
  timers: number;
  /** Since the last time that it was asked. */
  longestDelayMs: number;
}

const delays = monitorEventLoopDelay({ resolution: 1 });
delays.enable();

process.on('message', () => {
  const longestDelayMs = delays.max / 1e6;
  // Buffers are given back only by the collection after the one that found them dead.
  gc?.();
  gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  const vitals: Vitals = { liveMb: (heapUsed + arrayBuffers) / 2 ** 20, timers, longestDelayMs };
  setTimeout(() => {
    delays.reset();
    process.send?.(vitals);
  }, 10);
});
process.channel?.unref();
