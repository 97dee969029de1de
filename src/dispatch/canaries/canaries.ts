// A silent target is either thinking or down. A canary, a tiny request of fixed text, tells which.
import { BackgroundClock } from '../../base/background-clock';
import type { Admission } from '../../health/health';
import type { Pulse } from '../../health/pulses';
import type { ModelRequest } from '../request';
import type { Services } from '../services';
import { subjectOf } from './canary-request';
import { CanarySender } from './canary-sender';
import { Lookout } from './lookout';
import { Recovery } from './recovery';
import { Watch } from './watch';

export class Canaries {
  private readonly services: Services;
  private readonly clock: BackgroundClock;
  private readonly sender: CanarySender;
  private readonly recovery: Recovery;
  private readonly lookouts = new WeakMap<Pulse, Lookout>();

  constructor(services: Services) {
    this.services = services;
    this.clock = new BackgroundClock(services.clock);
    this.sender = new CanarySender(services, this.clock);
    this.recovery = new Recovery(services.health, this.clock, this.sender);
  }

  /** Nothing for an attempt that gets no canary. A canary is a turn of chat, so it speaks only for those. */
  watch(request: ModelRequest, admission: Admission): Watch | undefined {
    const { target, credential } = admission;
    if (!target.tuning.canary || request.task) return undefined;
    const { health } = this.services;
    admission.isWatched = true;
    const lookout = this.lookoutOn(health.pulses.of(target));
    const watch = new Watch(health, lookout, subjectOf(request, target, credential), admission);
    watch.wasBroughtBack = this.recovery.broughtBack.delete(target.key);
    return watch;
  }

  /** Its agent is in use, so those of its targets that are down are worth asking. */
  noteUse(request: ModelRequest): void {
    this.recovery.noteUse(request);
  }

  /** For a program that ends when its work is done: no canary holds it up while `isIdle`. */
  giveWayWhen(isIdle: () => boolean): void {
    this.sender.mayBeEnding = isIdle;
  }

  reconfigured(): void {
    this.recovery.forget();
  }

  close(): void {
    this.clock.close();
    this.sender.close();
  }

  private lookoutOn(pulse: Pulse): Lookout {
    const known = this.lookouts.get(pulse);
    if (known) return known;
    const lookout = new Lookout(this.services, this.clock, this.sender, pulse);
    this.lookouts.set(pulse, lookout);
    return lookout;
  }
}
