import { SECOND } from '../../base/clock';
import { createDecompressor, WindowTooLargeError } from '../../base/decompress';
import { type JsonDocument, JsonDocumentError, parseDocument } from '../../base/json/document';
import type { JsonObject } from '../../base/json/value';
import { ClientError, invalidRequest } from '../../protocols/client-error';
import type { Call } from './route';

const MAX_ADMIN_BODY_BYTES = 1024 * 1024;

function tooLarge(maxBytes: number, isConfigured: boolean): ClientError {
  const fix = isConfigured ? 'Send less, or raise server.max_body_bytes.' : 'Send less.';
  return new ClientError(413, 'request_too_large', `The request is larger than ${maxBytes} bytes. ${fix}`);
}

function tooMuchInFlight(maxBytes: number): ClientError {
  const message = `The requests in flight hold ${maxBytes} bytes. Try again, or raise server.max_bytes_in_flight.`;
  return new ClientError(503, 'too_many_bytes_in_flight', message, { retryAfterSeconds: 1 });
}

function stalled(seconds: number): ClientError {
  const message = `The upload stalled for ${seconds} s (server.max_upload_idle_seconds). Send the request again.`;
  return new ClientError(408, 'upload_stalled', message);
}

function undecodable(encoding: string | undefined, error: Error): ClientError {
  if (!(error instanceof WindowTooLargeError))
    return invalidRequest(`The request body is not valid ${encoding}.`);
  return invalidRequest(`${error.message} Compress the request with a smaller window, or with gzip.`);
}

/** Decompressed. After a refusal the rest is read and dropped, or the client might never see the answer. */
export function readBody({ app, request, response }: Call, routeLimit = Infinity): Promise<Buffer> {
  const { inFlight, config } = app;
  const { max_body_bytes: configured, max_upload_idle_seconds: idleSeconds } = config.current.server;
  const maxBytes = Math.min(configured, routeLimit);
  // The admin API stays open however busy the models are.
  const maxInFlight = routeLimit === Infinity ? config.current.server.max_bytes_in_flight : Infinity;
  const encoding = request.headers['content-encoding'];
  const decompressor = createDecompressor(encoding);
  if (encoding && encoding !== 'identity' && !decompressor) {
    throw new ClientError(
      415,
      'unsupported_encoding',
      'Unknown Content-Encoding. Use gzip, br, zstd or none.',
    );
  }
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes, maxBytes === configured);

  return new Promise((resolve, reject) => {
    const source = decompressor ? request.pipe(decompressor) : request;
    const pieces: Buffer[] = [];
    let size = 0;
    const idleTimer = setTimeout(() => {
      response.setHeader('connection', 'close');
      refuse(stalled(idleSeconds));
    }, idleSeconds * SECOND);
    const release = (): void => {
      inFlight.bytes -= size;
      size = 0;
    };
    const refuse = (error: ClientError): void => {
      clearTimeout(idleTimer);
      source.off('data', take).off('end', finish);
      request.unpipe().resume();
      decompressor?.destroy();
      pieces.length = 0;
      release();
      reject(error);
    };
    const take = (piece: Buffer): void => {
      idleTimer.refresh();
      pieces.push(piece);
      size += piece.length;
      inFlight.bytes += piece.length;
      const isAlone = inFlight.bytes === size;
      if (size > maxBytes) refuse(tooLarge(maxBytes, maxBytes === configured));
      else if (inFlight.bytes > maxInFlight && !isAlone) refuse(tooMuchInFlight(maxInFlight));
    };
    const finish = (): void => {
      clearTimeout(idleTimer);
      resolve(pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces, size));
      pieces.length = 0;
      // A client can leave while its body is still being decompressed.
      if (response.destroyed) release();
      else response.on('close', release);
    };
    source.on('data', take).on('end', finish);
    request.on('error', () => refuse(invalidRequest('The connection closed during the upload.')));
    decompressor?.on('error', (error) => refuse(undecodable(encoding, error)));
  });
}

function parse(bytes: Buffer): JsonDocument {
  try {
    return parseDocument(bytes);
  } catch (error) {
    if (!(error instanceof JsonDocumentError)) throw error;
    throw new ClientError(400, 'invalid_json', `The request body ${error.message}.`);
  }
}

export async function readDocument(call: Call): Promise<JsonDocument> {
  // A page can post a form or plain text without asking first, and with no key nothing else would stop it.
  const needsLabel = call.app.config.current.server.auth === 'none';
  if (needsLabel && !/json/i.test(call.request.headers['content-type'] ?? '')) {
    throw new ClientError(415, 'unsupported_media_type', 'Send "Content-Type: application/json".');
  }
  call.document ??= parse(await readBody(call));
  return call.document;
}

/** An admin route's small body. None at all reads as `{}`. */
export async function readFields(call: Call): Promise<JsonObject> {
  const bytes = await readBody(call, MAX_ADMIN_BODY_BYTES);
  return bytes.length === 0 ? {} : parse(bytes).value;
}
