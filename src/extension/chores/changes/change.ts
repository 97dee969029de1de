import type { Services } from '../../services';
import type { Draft } from '../edits/draft';

/** The services that need no editor. */
export type Parts = Pick<Services, 'connection' | 'providerKeys' | 'home'>;

/**
 * What a chore does. The edits are functions and not new contents, so that they can be made to whatever the file
 * and the workspaces hold at the moment of writing. Each may be called more than once, and throws to refuse.
 */
export interface Change {
  /** A sentence in the past tense. */
  summary: string;
  file?(draft: Draft): void;
  /** Called for each workspace, whose draft has `active_agent` and `agents`. */
  workspace?(draft: Draft, name: string): void;
  /** Secrets by name. Null deletes one, unless the file is edited too and still names it. */
  keys?: Record<string, string | null>;
}

export interface BeforeAndAfter<Value> {
  before: Value;
  after: Value;
}

/** What a change really did, which is all that is needed to take it back. */
export interface AppliedChange {
  id: number;
  summary: string;
  sideEffects: string[];
  file?: BeforeAndAfter<string>;
  workspaces: Map<string, BeforeAndAfter<Draft>>;
  keys: Map<string, BeforeAndAfter<string | null>>;
}

export function isEmpty({ file, workspaces, keys }: AppliedChange): boolean {
  return !file && workspaces.size === 0 && keys.size === 0;
}
