// The entry of SQLite's thread. sql.js exports a database in one step, which would stall every stream.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type MessagePort, parentPort } from 'node:worker_threads';
import initSqlJs, { type SqlJsStatic } from 'sql.js';
import { messageOf } from '../../base/thrown';
import { SCHEMA_VERSION } from '../migrations';
import { Image } from './image';
import type { MessageToThread, OpenResult, Reply } from './thread-messages';

const images = new Map<number, Image>();

function examine(stored: Image, blank: Image, now: number): OpenResult {
  try {
    const { version } = stored;
    if (version > SCHEMA_VERSION) return version;
    return version > 0 && stored.isIntact && stored.migrate(now).tables === blank.tables
      ? 'ready'
      : 'damaged';
  } catch {
    return 'damaged';
  }
}

function open(sqlJs: SqlJsStatic, id: number, bytes: Uint8Array | undefined, now: number): OpenResult {
  const blank = new Image(sqlJs).migrate(now);
  images.set(id, blank);
  if (!bytes) return 'ready';
  const stored = new Image(sqlJs, bytes);
  const result = examine(stored, blank, now);
  if (result === 'ready') images.set(id, stored);
  (result === 'ready' ? blank : stored).close();
  return result;
}

function carryOut(sqlJs: SqlJsStatic, { image: id, order }: MessageToThread): unknown {
  if (order.type === 'open') return open(sqlJs, id, order.bytes, order.now);
  const image = images.get(id);
  if (order.type === 'revert') {
    image?.close();
    return void images.set(id, new Image(sqlJs, order.bytes));
  }
  if (!image) throw new Error('The database is not open.');
  switch (order.type) {
    case 'run':
      return image.run(order.sql, order.values, order.now);
    case 'export':
      return image.export();
    case 'close':
      images.delete(id);
      return image.close();
  }
}

async function serve(port: MessagePort): Promise<void> {
  const wasmBinary = new Uint8Array(readFileSync(join(__dirname, 'sql-wasm.wasm'))).buffer;
  const sqlJs = await initSqlJs({ wasmBinary });
  port.on('message', (message: MessageToThread) => {
    try {
      const result = carryOut(sqlJs, message);
      const handedOver = result instanceof Uint8Array ? [result.buffer as ArrayBuffer] : [];
      port.postMessage({ result } satisfies Reply, handedOver);
    } catch (error) {
      port.postMessage({ failure: messageOf(error) } satisfies Reply);
    }
  });
}

if (!parentPort) throw new Error('This file runs only as a worker thread of the proxy.');
void serve(parentPort);
