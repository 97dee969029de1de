import { getEventListeners } from 'node:events';
import { expect, test } from 'vitest';
import { onAbort } from '../../src/base/on-abort.ts';

test('an abort runs the actions that were not cancelled, in order, through one listener', () => {
  const controller = new AbortController();
  const ran = [];
  const [, cancelSecond] = [1, 2, 3].map((number) => onAbort(controller.signal, () => ran.push(number)));
  cancelSecond();
  cancelSecond();
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
  controller.abort();
  expect(ran).toEqual([1, 3]);
});

test('an action that cancels itself makes the next one miss nothing', () => {
  const controller = new AbortController();
  const ran = [];
  const cancel = onAbort(controller.signal, () => cancel());
  onAbort(controller.signal, () => ran.push('next'));
  controller.abort();
  expect(ran).toEqual(['next']);
});
