import type { ProtocolName } from '../schema/provider';
import type { Tuning } from '../schema/tuning';
import type { Quirks } from './quirks';

/** What Turnout knows about a provider before the user says anything. */
export interface Preset {
  /** Absent when it differs for each account. */
  baseUrl?: string;
  /** The first is used when the client speaks none of them. */
  protocols: [ProtocolName, ...ProtocolName[]];
  /** Answered inside this process. */
  simulated?: boolean;
  tuning?: Partial<Tuning>;
  quirks?: Quirks;
  /** Quirks of some of its models. Later rules win. */
  modelRules?: { match: RegExp; quirks: Quirks }[];
}
