import type { SqlValue } from '../database';

/** The number of a format that is too new, or whether the stored bytes are in use. If not, the image is blank. */
export type OpenResult = number | 'ready' | 'damaged';

/** Its sender can't use the bytes afterwards. */
export type Order =
  | { type: 'open'; bytes?: Uint8Array; now: number }
  | { type: 'run'; sql: string; values?: SqlValue[]; now: number }
  | { type: 'export' }
  | { type: 'revert'; bytes: Uint8Array }
  | { type: 'close' };

export interface MessageToThread {
  image: number;
  order: Order;
}

/** One for each order, in the same order. */
export type Reply = { result: unknown } | { failure: string };
