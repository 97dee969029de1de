import { Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { Decompress } from 'fzstd';

// Node's own zstd arrived after version 20.
function createZstdDecompressor(): Transform {
  const decoder = new Decompress((chunk) => {
    stream.push(Buffer.from(chunk));
    // The decoder works through its whole input at once, so only a throw stops it when the reader has had enough.
    if (stream.destroyed) throw new Error('Decompression was abandoned.');
  });
  const feed = (chunk: Uint8Array, isLast: boolean): Error | undefined => {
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
