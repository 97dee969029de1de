import { waitFor } from '../base/clock';
import { Emitter } from '../base/emitter';

/** `inconclusive`: its client left, or its request was at fault. */
export type ProbeVerdict = 'recovered' | 'down' | 'inconclusive';

/** Lets one request at a time try an agent's open targets, while the others wait to hear how it went. */
export class LastResortGate {
  private readonly probes = new Map<string, Emitter<ProbeVerdict>>();

  /** A function to leave by, of which only the first call counts; nothing while another request is inside. */
  enter(name: string): ((verdict: ProbeVerdict) => void) | undefined {
    if (this.probes.has(name)) return undefined;
    const probe = new Emitter<ProbeVerdict>();
    this.probes.set(name, probe);
    return (verdict) => {
      if (this.probes.get(name) !== probe) return;
      this.probes.delete(name);
      probe.emit(verdict);
    };
  }

  async verdict(name: string, signal: AbortSignal): Promise<ProbeVerdict> {
    const probe = this.probes.get(name);
    let heard: ProbeVerdict = 'inconclusive';
    if (!probe) return heard;
    const listen = (done: () => void): (() => void) =>
      probe.on((verdict) => {
        heard = verdict;
        done();
      });
    await waitFor(listen, signal);
    return heard;
  }
}
