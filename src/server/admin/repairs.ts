import type { Engine } from '../../dispatch/engine';

export interface RepairBody {
  target: string;
  change: string;
  learnt_at: string;
}

export function describeRepairs({ lessons }: Engine): { repairs: RepairBody[] } {
  const repairs = lessons.all().map(({ target, change, learntAt }) => ({
    target,
    change: change.name,
    learnt_at: new Date(learntAt).toISOString(),
  }));
  return { repairs };
}
