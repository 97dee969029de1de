import type { Home } from '../../config/home';
import type { Listener } from '../http/listener';
import type { Claim, RunsIn } from './claims';

/** A process's wish to own a home. */
export interface Bid {
  home: Home;
  listener: Listener;
  port: number;
  host?: string;
  instance: string;
  /** Its store is elsewhere, so it may run beside the owner on another port. */
  canShare: boolean;
  runsIn?: RunsIn;
  /** The user has not chosen the port, so it gives way to another home's proxy. */
  mayMove: boolean;
  /** With this it takes a running owner's place. It resolves once that one has agreed to go. */
  askOwnerToLeave?(owner: Claim): Promise<void>;
}
