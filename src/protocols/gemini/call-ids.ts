// Calls and results may have no ids, and then pair by their order. Other protocols need one.
const ID_FROM_PLACE = /^call_at_\d+_\d+$/;

/** It stays the same as the conversation grows. */
export function idFromPlace(entry: number, part: number): string {
  return `call_at_${entry}_${part}`;
}

/** Nothing for a call that came without one. */
export function sentId(id: string): string | undefined {
  return ID_FROM_PLACE.test(id) ? undefined : id;
}
