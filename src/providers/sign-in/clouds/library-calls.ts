import { fetchWhole, type WholeResponse } from '../../fetch-whole';
import { ConnectionError, describeConnectionError } from '../../network/connection-error';
import type { Transport } from '../../transport';
import { SignInFault } from '../sign-in-fault';

/**
 * Makes the calls of a cloud's library for one renewal, so that they follow the company's proxy and certificates.
 * It also sees what the library's errors hide: whether the login was refused, or its service was down.
 */
export class LibraryCalls {
  private readonly transport: Transport;
  private readonly signal: AbortSignal;
  private outage?: string;

  constructor(transport: Transport, signal: AbortSignal) {
    this.transport = transport;
    this.signal = signal;
  }

  async send(
    method: string,
    url: URL,
    headers: Record<string, string>,
    body?: Buffer,
  ): Promise<WholeResponse> {
    const request = { method, origin: url.origin, path: url.pathname + url.search, headers, body };
    try {
      const response = await fetchWhole(this.transport, request, this.signal);
      const { status } = response;
      this.outage = status >= 500 || status === 429 ? `It answered HTTP ${status}` : undefined;
      return response;
    } catch (error) {
      this.outage = describeConnectionError(error as Error);
      throw error;
    }
  }

  /** In place of the library's own error, which may quote a secret. */
  explain(loginFault: string): Error {
    if (this.outage) return new ConnectionError(`The cloud's sign-in service failed. ${this.outage}`);
    return new SignInFault(loginFault);
  }
}
