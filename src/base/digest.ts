import { hash } from 'node:crypto';

/** A short, stable, one-way name for some text. */
export function digest(text: string, length = 24): string {
  return hash('sha256', text).slice(0, length);
}
