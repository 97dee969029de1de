import { HOUR, MINUTE } from '../base/clock';

export interface LatencySample {
  ms: number;
  /** An unstreamed answer's time is that of the whole answer, not of its first token. */
  streamed: boolean;
  at: number;
}

const WINDOW_SIZE = 100;
const UNUSED_LIFETIME_MS = HOUR;
/** After this long without a sample, a provider's speed may be another. */
export const PAUSE_MS = 2 * MINUTE;

function medianOf(samples: LatencySample[]): number | undefined {
  const sorted = samples.map((sample) => sample.ms).sort((one, other) => one - other);
  const lower = sorted[Math.ceil(sorted.length / 2) - 1];
  const upper = sorted[Math.floor(sorted.length / 2)];
  return lower === undefined || upper === undefined ? undefined : (lower + upper) / 2;
}

/** The newest times to first token of one model at one provider. */
export class LatencyWindow {
  private samples: LatencySample[] = [];

  add(sample: LatencySample): void {
    const current = this.current(sample.at);
    const hasStreamed = current[0]?.streamed === true;
    if (hasStreamed && !sample.streamed) return;
    this.samples = hasStreamed === sample.streamed ? current : [];
    this.samples.push(sample);
    if (this.samples.length > WINDOW_SIZE) this.samples.shift();
  }

  /** Oldest first. */
  current(now: number): LatencySample[] {
    const newest = this.samples.at(-1);
    if (newest && now - newest.at >= UNUSED_LIFETIME_MS) this.samples = [];
    return this.samples;
  }

  median(now: number, ofNewest = WINDOW_SIZE): number | undefined {
    return medianOf(this.current(now).slice(-ofNewest));
  }

  /** The time that this share of the samples stays within. */
  quantile(now: number, share: number): number | undefined {
    const sorted = this.current(now)
      .map((sample) => sample.ms)
      .sort((one, other) => one - other);
    return sorted[Math.ceil(sorted.length * share) - 1];
  }

  /** The median of the samples since its last pause. Nothing when those are all that `median` goes by. */
  medianSincePause(now: number, ofNewest = WINDOW_SIZE): number | undefined {
    const samples = this.current(now).slice(-ofNewest);
    const resumed = samples.findLastIndex(({ at }, index) => at - (samples[index - 1]?.at ?? at) >= PAUSE_MS);
    return resumed === -1 ? undefined : medianOf(samples.slice(resumed));
  }
}
