import type { Finish } from './types.ts';

export const DEFAULT_QUESTION = { role: 'user', content: 'Say hello.' };

/** Always given to the SDKs, which would otherwise pick up a real key from the environment. */
export const DEFAULT_KEY = 'test-key';

export function parseArguments(json: string): unknown {
  if (json === '') return {};
  try {
    return JSON.parse(json);
  } catch {
    return json;
  }
}

/** Throws on a reason that the protocol does not have: passing it off as `stop` would hide a fault. */
export function readFinish(
  reasons: Record<string, Finish>,
  reason: string | null | undefined,
  callCount: number,
): Finish {
  const finish = reasons[reason ?? ''];
  if (!finish) throw new Error(`The answer ended with an unknown reason: ${reason}`);
  return finish === 'stop' && callCount > 0 ? 'tool_calls' : finish;
}
