// What Turnout wrote into each settings file and what was there before, kept so that it can be undone.
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { digest } from '../base/digest';
import type { Json } from '../base/json/value';
import { codeOf } from '../base/thrown';
import { writeWhole } from '../base/write-whole';
import type { Home } from '../config/home';
import { receiptsDir } from './receipts-dir';

const keyPath = z.array(z.string()).readonly();
const value = z.custom<Json>();

const receiptSchema = z.object({
  assistant: z.string(),
  path: z.string(),
  project: z.object({ folder: z.string(), workspace: z.string() }).optional(),
  /** The user's plan answers first. */
  usesPlan: z.boolean().optional(),
  /** The copy of Turnout that connected it, which disconnects it when it is uninstalled. */
  installation: z.string().optional(),
  keys: z.array(
    z.object({
      path: keyPath,
      /** Absent for a key that Turnout removed. */
      written: value.optional(),
      before: value.optional(),
      secret: z.boolean().optional(),
      /** `written` is one entry of a list. */
      inList: z.boolean().optional(),
    }),
  ),
  createdSections: z.array(keyPath),
  /** Set when there was no file: the text that the new one started from. */
  template: z.string().optional(),
  /** While the file still has this digest, nobody else has edited it and `original` is the exact undo. */
  untouched: z.object({ digest: z.string(), original: z.string().optional() }).optional(),
});

export type Receipt = z.infer<typeof receiptSchema>;
export type WrittenKey = Receipt['keys'][number];

function receiptPath(home: Home, settingsPath: string): string {
  return join(receiptsDir(home), `${digest(settingsPath)}.json`);
}

function readReceipt(path: string): Receipt[] {
  try {
    return receiptSchema.array().safeParse([JSON.parse(readFileSync(path, 'utf8'))]).data ?? [];
  } catch (error) {
    // A damaged receipt must not block the others. The backups still hold the earlier settings.
    if (error instanceof SyntaxError) return [];
    throw error;
  }
}

export function loadReceipts(home: Home): Receipt[] {
  try {
    const names = readdirSync(receiptsDir(home)).filter((name) => name.endsWith('.json'));
    const receipts = names.flatMap((name) => readReceipt(join(receiptsDir(home), name)));
    return receipts.toSorted(
      (a, b) => a.assistant.localeCompare(b.assistant) || a.path.localeCompare(b.path),
    );
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** `undefined` forgets the file. */
export function saveReceipt(home: Home, settingsPath: string, receipt: Receipt | undefined): void {
  const path = receiptPath(home, settingsPath);
  if (!receipt) {
    rmSync(path, { force: true });
    return;
  }
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeWhole(path, JSON.stringify(receipt, null, 2), 0o600);
}
