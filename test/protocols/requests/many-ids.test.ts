import { expect, it } from 'vitest';
import { fitIds } from '../../../src/protocols/fit/ids.ts';

/** Counts the work without a clock: each candidate id is looked up in the set of those in use. */
function countLookUps<Result>(work: () => Result) {
  const { has } = Set.prototype;
  let lookUps = 0;
  Set.prototype.has = function (value) {
    lookUps++;
    return has.call(this, value);
  };
  try {
    return { result: work(), lookUps };
  } finally {
    Set.prototype.has = has;
  }
}

it('calls that all share one id get distinct ones, in linear time', () => {
  const turn = () => [
    { role: 'assistant', parts: [{ type: 'tool-call', id: 'same', name: 'f', input: '{}' }] },
    { role: 'user', parts: [{ type: 'tool-result', callId: 'same', content: [] }] },
  ];
  const messages = Array.from({ length: 500 }, turn).flat();
  const { result, lookUps } = countLookUps(() => fitIds(messages, 'word', false));
  const ids = result.map(({ parts: [part] }) => part.id ?? part.callId);
  expect(new Set(ids).size).toBe(500);
  expect(ids.filter((_id, index) => index % 2 === 0)).toEqual(ids.filter((_id, index) => index % 2 === 1));
  expect(lookUps).toBe(999);
});
