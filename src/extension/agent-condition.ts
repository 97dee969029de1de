import type { AgentState } from '../server/admin/state-types';

export const CONDITION_ICONS: Record<AgentState['condition'], string> = {
  ok: 'pass',
  fallback: 'warning',
  down: 'error',
};

/** The result quotes the config, so it is not yet safe to show. */
export function describeCondition({ condition, serving }: AgentState): string {
  switch (condition) {
    case 'ok':
      return `healthy, on ${serving}`;
    case 'fallback':
      return `running on the fallback ${serving}`;
    case 'down':
      return 'all targets are down';
  }
}
