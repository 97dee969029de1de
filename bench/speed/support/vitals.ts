import { once } from 'node:events';
import type { Vitals } from '../programs/probe';
import { programPath } from './program';
import type { Turnout } from './turnout';

export const PROBE_FLAGS = ['--expose-gc', '--import', programPath('probe')];

/** Of a Turnout that was started with `PROBE_FLAGS`. */
export async function vitalsOf({ program: { child } }: Turnout): Promise<Vitals> {
  child.send('vitals');
  const [vitals] = await once(child, 'message');
  return vitals;
}
