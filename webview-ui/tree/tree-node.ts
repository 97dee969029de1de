import type { Badge } from '../../src/admin-client/words/badge';
import type { RowSubject } from '../../src/extension/pages/page-messages';
import type { Need, Quota, TargetState } from '../../src/server/admin/state-types';

/** One row of the tree, with the rows under it. */
export interface TreeNode {
  /** Stays the same across updates: focus and expansion hang on it. */
  id: string;
  /** `invitation` stands in an empty section, and adds its first entry. */
  kind: 'section' | 'agent' | 'provider' | 'target' | 'assistant' | 'invitation';
  label: string;
  badge?: Badge;
  /** For the tooltip. */
  description?: string;
  /** A line of its own under the label. */
  note?: string;
  isActive?: boolean;
  /** Set on a target's row. */
  target?: TargetState;
  /** What today has cost, in words. Absent when that is nothing or unknown. */
  spent?: string;
  quota?: Quota;
  /** What is wrong with it, and when that was seen. */
  problem?: string;
  need?: Need;
  /** The request that showed its problem. */
  requestId?: string;
  /** What a command on this row is about. */
  subject: RowSubject;
  /** The breakers that an action on this row is about. */
  breakers: TargetState[];
  configPath?: string[];
  children: TreeNode[];
}

/** Quoted, so that no name can imitate another node's path. */
export function childId(parentId: string, name: string): string {
  return `${parentId}/${JSON.stringify(name)}`;
}

/** Whether it is one of an agent's models, which can be moved and removed. */
export function isListedModel({ kind, subject }: TreeNode): boolean {
  return kind === 'target' && subject.agent !== undefined;
}

/** How long its cooldown still runs. A limit's or a pause's words say all there is to say. */
export function cooldownLeft({ target }: TreeNode, now: number): number | undefined {
  if (target?.condition !== 'failing' || target.retry_at === undefined) return undefined;
  const left = Date.parse(target.retry_at) - now;
  return left > 0 ? left : undefined;
}
