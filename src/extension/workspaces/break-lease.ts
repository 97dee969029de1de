import { askFirst, showDone } from '../confirmation';
import type { Services } from '../services';
import { describeLease } from './describe-lease';

export async function breakLease({ connection }: Services): Promise<void> {
  const { name, lock } = (await connection.state()).workspace;
  if (!lock) return showDone(`Nobody holds the lease on the workspace ${name}`);

  const detail = `${describeLease(lock, Date.now())}. If you break it, the holder's next write is refused.`;
  if (!(await askFirst(`Break the lease on the workspace "${name}"?`, detail, 'Break Lease'))) return;
  // By its id, so that a lease taken while the question was open stays.
  await (await connection.admin()).workspaces.releaseLock(name, lock.lock_id);
  showDone('Broke the lease');
}
