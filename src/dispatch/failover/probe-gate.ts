import { waitFor } from '../../base/clock';
import { Emitter } from '../../base/emitter';

/** `inconclusive`: its client left, or its request was at fault. */
export type ProbeResult = 'recovered' | 'down' | 'inconclusive';

/** Lets one request at a time try an agent's open targets, while the others wait to hear how it went. */
export class ProbeGate {
  private readonly probes = new Map<string, Emitter<ProbeResult>>();

  /** A function to leave by, of which only the first call counts; nothing while another request is inside. */
  enter(name: string): ((result: ProbeResult) => void) | undefined {
    if (this.probes.has(name)) return undefined;
    const probe = new Emitter<ProbeResult>();
    this.probes.set(name, probe);
    return (result) => {
      if (this.probes.get(name) !== probe) return;
      this.probes.delete(name);
      probe.emit(result);
    };
  }

  async result(name: string, signal: AbortSignal): Promise<ProbeResult> {
    const probe = this.probes.get(name);
    let heard: ProbeResult = 'inconclusive';
    if (!probe) return heard;
    const listen = (done: () => void): (() => void) =>
      probe.on((result) => {
        heard = result;
        done();
      });
    await waitFor(listen, signal);
    return heard;
  }
}
