import type { AgentState, TargetState } from '../../server/admin/state-types';

const MAX_TARGETS = 10;

/** One line for each target, in the order that they would be tried. Not yet safe to show. */
export function describeChain({ targets, serving }: AgentState): string[] {
  const lines = targets.slice(0, MAX_TARGETS).map((target, index) => {
    const name = `${target.provider}/${target.model}`;
    return `${index + 1}. ${name}: ${describeTarget(target, name === serving)}`;
  });
  return targets.length > MAX_TARGETS ? [...lines, `and ${targets.length - MAX_TARGETS} more`] : lines;
}

function describeTarget({ available, state, retry_at, reason }: TargetState, isServing: boolean): string {
  if (available) {
    const role = isServing ? 'answering' : 'ready';
    return state === 'half_open' ? `${role}, half open` : role;
  }
  const word = { closed: 'unavailable', open: 'open', half_open: 'half open', force_open: 'held open' }[
    state
  ];
  const until = retry_at ? ` until ${new Date(retry_at).toLocaleTimeString()}` : '';
  return `${word}${until}${reason ? `. ${reason}` : ''}`;
}
