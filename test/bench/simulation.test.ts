import { describe, expect, it } from 'vitest';
import { playDay } from '../../bench/simulation/play-day';

const avoidable = ({ samples }) => samples.filter(({ wasAvoidable }) => wasAvoidable).length;

describe('a simulated working day', () => {
  it('loses no request before its first token while one target is healthy', async () => {
    const day = await playDay({ agent: { strategy: 'weighted' } }, 1);
    expect(day.samples.length).toBeGreaterThan(500);
    expect(avoidable(day)).toBe(0);
  }, 120_000);

  it('does lose them without a fallback', async () => {
    expect(avoidable(await playDay({ agent: { strategy: 'simple' } }, 1))).toBeGreaterThan(0);
  }, 120_000);
});
