import type { IncomingHttpHeaders } from 'node:http';
import { ConnectionError } from './network/connection-error';
import type { ProviderRequest, Transport } from './transport';

export interface WholeResponse {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

export const MAX_WHOLE_BYTES = 32 * 1024 * 1024;
const TIMEOUT_MS = 20_000;

/** For the small calls beside a model request, such as a list of models or a token. */
export function fetchWhole(
  transport: Transport,
  request: ProviderRequest,
  signal: AbortSignal,
): Promise<WholeResponse> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const response: WholeResponse = { status: 0, headers: {}, text: '' };
    const chunks: Buffer[] = [];
    let size = 0;
    const stopWatching = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', cancel);
    };
    const fail = (error: Error): void => {
      stopWatching();
      exchange.abort();
      reject(error);
    };
    const cancel = (): void => fail(new ConnectionError('The call was cancelled'));
    const timer = setTimeout(
      () => fail(new ConnectionError('The provider did not answer in time')),
      TIMEOUT_MS,
    );
    signal.addEventListener('abort', cancel);
    const exchange = transport.send(request, {
      onHead: (status, headers) => Object.assign(response, { status, headers }),
      onData(chunk) {
        chunks.push(chunk);
        size += chunk.length;
        if (size > MAX_WHOLE_BYTES) fail(new ConnectionError('The answer is too large'));
      },
      onEnd() {
        stopWatching();
        resolve({ ...response, text: Buffer.concat(chunks).toString() });
      },
      onError: fail,
    });
  });
}

/** A provider's answer to such a call was not the one asked for. Its text may echo a key. */
export class RefusedCall extends Error {
  readonly response: WholeResponse;

  constructor(response: WholeResponse) {
    super(`HTTP ${response.status}`);
    this.response = response;
  }
}
