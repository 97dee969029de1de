// OpenAI's SDKs ask for each vector as base64 of little-endian 32-bit floats. Ollama has only lists of numbers.
import type { Json } from '../../base/json/value';

const FLOAT_BYTES = 4;

export function readVector(wire: Json | undefined): number[] | undefined {
  if (Array.isArray(wire)) return wire.every((value) => typeof value === 'number') ? wire : undefined;
  if (typeof wire !== 'string') return undefined;
  const bytes = Buffer.from(wire, 'base64');
  const length = Math.floor(bytes.length / FLOAT_BYTES);
  return Array.from({ length }, (_item, index) => bytes.readFloatLE(index * FLOAT_BYTES));
}

export function asBase64(vector: number[]): string {
  const bytes = Buffer.alloc(vector.length * FLOAT_BYTES);
  for (const [index, value] of vector.entries()) bytes.writeFloatLE(value, index * FLOAT_BYTES);
  return bytes.toString('base64');
}
