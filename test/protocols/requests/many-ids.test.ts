import { expect, it, vi } from 'vitest';
import { digest } from '../../../src/base/digest.ts';
import { fitIds } from '../../../src/protocols/fit/ids.ts';

vi.mock('../../../src/base/digest.ts', { spy: true });

it('calls that all share one id get distinct ones, for one digest each', () => {
  const turn = () => [
    { role: 'assistant', parts: [{ type: 'tool-call', id: 'same', name: 'f', input: '{}' }] },
    { role: 'user', parts: [{ type: 'tool-result', callId: 'same', content: [] }] },
  ];
  const messages = Array.from({ length: 500 }, turn).flat();
  const ids = fitIds(messages, 'word', false).map(({ parts: [part] }) => part.id ?? part.callId);
  expect(new Set(ids).size).toBe(500);
  expect(ids.filter((_id, index) => index % 2 === 0)).toEqual(ids.filter((_id, index) => index % 2 === 1));
  expect(digest).toHaveBeenCalledTimes(499);
});
