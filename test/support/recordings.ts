import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'vitest';
import type { Finish, Protocol } from './clients/types.ts';

/** What a client should make of a recorded body. A failed exchange has only `error`. */
export interface Expectation {
  error?: true;
  text?: string;
  reasoning?: string;
  tool_calls?: { name: string; arguments: unknown }[];
  finish?: Finish;
  input_tokens?: number | null;
  output_tokens?: number | null;
}

export interface Recording {
  name: string;
  provider: string;
  protocol: Protocol;
  request: Record<string, unknown> | null;
  status: number;
  headers: Record<string, string>;
  /** Describes the body: a streaming request that was refused with JSON has `false`. */
  stream: boolean;
  body: string;
  expect: Expectation;
  note?: string;
}

/** The recordings are other people's data, so they live outside the repository. Empty when not configured. */
export function loadRecordings(protocol?: Protocol): Recording[] {
  const dataFolder = process.env.TURNOUT_TEST_DATA;
  if (!dataFolder) return [];

  const folder = join(dataFolder, 'recordings');
  return readdirSync(folder)
    .filter((file) => file.endsWith('.json'))
    .sort()
    .map((file): Recording => {
      const contents = JSON.parse(readFileSync(join(folder, file), 'utf8'));
      return { name: file.slice(0, -'.json'.length), ...contents };
    })
    .filter((recording) => protocol === undefined || recording.protocol === protocol);
}

/** A suite that needs the recordings. Without them it says so, so that a green run is not mistaken for proof. */
export function describeWithRecordings(title: string, suite: () => void): void {
  if (process.env.TURNOUT_TEST_DATA) {
    describe(title, suite);
    return;
  }
  const reason = 'set TURNOUT_TEST_DATA to a folder that holds recordings/';
  // Vitest hides the console output and the titles of a file whose tests are all skipped.
  process.stderr.write(`Skipped "${title}": ${reason}.\n`);
  describe(title, () => {
    it.skip(`skipped: ${reason}`);
  });
}
