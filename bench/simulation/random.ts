import { createHash } from 'node:crypto';

/** From 0 up to 1. */
export type Random = () => number;

/** The same numbers for the same name. */
export function seededRandom(name: string): Random {
  let draws = 0;
  return () => createHash('sha256').update(`${name} ${draws++}`).digest().readUInt32BE() / 2 ** 32;
}

export function between(random: Random, low: number, high: number): number {
  return low + (high - low) * random();
}

/** A factor with a median of 1 and a long right tail, as response times have. */
export function logNormal(random: Random, sigma: number): number {
  const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return Math.exp(sigma * normal);
}
