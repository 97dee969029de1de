import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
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

const EXPECTED_FIELDS = [
  'error',
  'text',
  'reasoning',
  'tool_calls',
  'finish',
  'input_tokens',
  'output_tokens',
];

export interface Recording {
  name: string;
  provider: string;
  protocol: Protocol;
  /** Gemini's, which holds the model. */
  path?: string;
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

  return ['recordings', 'recordings-gemini']
    .flatMap((folder) => readdirSync(join(dataFolder, folder)).map((file) => join(dataFolder, folder, file)))
    .filter((path) => path.endsWith('.json'))
    .sort()
    .map((path): Recording => {
      const contents = JSON.parse(readFileSync(path, 'utf8'));
      // Gemini's recordings state more than every client can see.
      const stated = Object.entries(contents.expect).filter(([field]) => EXPECTED_FIELDS.includes(field));
      return { ...contents, name: basename(path, '.json'), expect: Object.fromEntries(stated) };
    })
    .filter((recording) => protocol === undefined || recording.protocol === protocol);
}

/** A suite that needs the recordings. Without them it says so, so that a green run is not mistaken for proof. */
export function describeWithRecordings(title: string, suite: () => void): void {
  if (process.env.TURNOUT_TEST_DATA) {
    describe(title, suite);
    return;
  }
  const reason = 'set TURNOUT_TEST_DATA to a folder that holds recordings/ and recordings-gemini/';
  // Vitest hides the console output and the titles of a file whose tests are all skipped.
  process.stderr.write(`Skipped "${title}": ${reason}.\n`);
  describe(title, () => {
    it.skip(`skipped: ${reason}`);
  });
}
