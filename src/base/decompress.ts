import { Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { Decompress } from 'fzstd';

/** The most that HTTP allows. The decoder would take a frame's word for up to 2 GB. */
const MAX_ZSTD_WINDOW_BYTES = 8 * 2 ** 20;
/** The decoder moves its whole window after each block, however small. Full blocks never come near this. */
const MAX_EXCESS_MOVED_BYTES = 2 ** 31;
const FULL_BLOCKS_IN_WINDOW = 64;

export class WindowTooLargeError extends Error {}

/** fzstd has no limit of its own, and tells the window only through its state. */
function windowOf(decoder: Decompress): number {
  return (decoder as unknown as { s?: { w?: Uint8Array } }).s?.w?.length ?? 0;
}

// Node's own zstd arrived after version 20.
function createZstdDecompressor(): Transform {
  let excessMoved = 0;
  const decoder: Decompress = new Decompress((chunk) => {
    const window = windowOf(decoder);
    excessMoved += window - chunk.length * FULL_BLOCKS_IN_WINDOW;
    if (window > MAX_ZSTD_WINDOW_BYTES)
      throw new WindowTooLargeError('The zstd window is larger than 8 MiB.');
    if (excessMoved > MAX_EXCESS_MOVED_BYTES) {
      throw new WindowTooLargeError('The zstd window is too large for blocks this small.');
    }
    stream.push(Buffer.from(chunk));
    // The decoder works through its whole input at once, so only a throw stops it when the reader has had enough.
    if (stream.destroyed) throw new Error('Decompression was abandoned.');
  });
  const feed = (chunk: Uint8Array, isLast: boolean): Error | undefined => {
    excessMoved = 0;
    try {
      decoder.push(chunk, isLast);
      return undefined;
    } catch (error) {
      return error as Error;
    }
  };
  const stream: Transform = new Transform({
    transform: (chunk: Buffer, _encoding, done) => done(feed(chunk, false)),
    flush: (done) => done(feed(new Uint8Array(), true)),
  });
  return stream;
}

/** Nothing for an encoding that is absent or unknown. */
export function createDecompressor(encoding: string | undefined): Transform | undefined {
  switch (encoding?.toString().trim().toLowerCase()) {
    case 'gzip':
    case 'x-gzip':
    case 'deflate':
      return createUnzip();
    case 'br':
      return createBrotliDecompress();
    case 'zstd':
      return createZstdDecompressor();
    default:
      return undefined;
  }
}
