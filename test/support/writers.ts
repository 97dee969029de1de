import { setTimeout as delay } from 'node:timers/promises';

/** Adds an agent to the default workspace, and tries again for as long as it is busy. */
export async function putAgentRetrying(proxy, name: string) {
  for (;;) {
    const answer = await proxy.admin('PUT', `/workspaces/default/agents/${name}`, { models: ['a/m'] });
    if (answer.status !== 409) return answer;
    await delay(Math.random() * 50);
  }
}

export function numbersFrom(first: number, count: number) {
  return Array.from({ length: count }, (_, index) => first + index);
}
