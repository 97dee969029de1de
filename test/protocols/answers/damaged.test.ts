import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { wireOf } from '../../support/generated-answers.ts';
import { startReplay } from '../../support/replay.ts';

const ANSWER = { reasoning: 'Hm', text: 'Hi', calls: [{ name: 'f', arguments: { p: 1 } }, { name: 'g' }] };
const STRAY_VALUES = [undefined, null, -1, 1e9, '', 'x', true, [], [null], {}];

type Holder = Record<string, unknown>;

function placesIn(value: unknown): [Holder, string][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [
    [value, key] as [Holder, string],
    ...placesIn(inner),
  ]);
}

/** Gives one field of one event a value of another type, or takes it out. */
function damage(body: string, eventPick: number, placePick: number, stray: unknown) {
  const events = body.match(/{.*}/g) ?? [];
  const text = events[eventPick % events.length] ?? '';
  const event = JSON.parse(text);
  const places = placesIn(event);
  const [holder, key] = places[placePick % places.length] ?? [{}, ''];
  holder[key] = stray;
  return body.replace(text, () => JSON.stringify(event));
}

describe.each(PROTOCOLS)('an answer in %s with a field of the wrong type', (protocol) => {
  it('is answered or blamed on the provider, and is never a fault in Turnout', async () => {
    const { post, proxy } = await startReplay();
    const { stream, whole } = wireOf(protocol, ANSWER);
    const damaged = fc
      .tuple(fc.constantFrom(stream, stream, whole), fc.nat(), fc.nat(), fc.constantFrom(...STRAY_VALUES))
      .map((picks) => damage(...picks));
    const property = fc.asyncProperty(
      damaged,
      fc.constantFrom(...PROTOCOLS),
      fc.boolean(),
      async (body, client, stream) => {
        const { status, text } = await post(client, { protocol, body }, { stream });
        expect([200, 502, 503]).toContain(status);
        expect(text).not.toMatch(/undefined|NaN|\[object|A fault in Turnout/);
        expect(proxy.logs.filter((line) => line.startsWith('error'))).toEqual([]);
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 60, endOnFailure: true });
  });
});
