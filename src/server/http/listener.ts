import { once } from 'node:events';
import { createServer, type RequestListener, type Server, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { MINUTE } from '../../base/clock';
import { codeOf } from '../../base/thrown';

// Longer than clients and load balancers keep an idle connection, so that they are the ones to close it.
const KEEP_ALIVE_MS = 2 * MINUTE;
const BACKLOG = 4096;
const FREE_PORT_TRIES = 5;
const ANY_ADDRESS = new Set(['0.0.0.0', '::']);

/** The event on a response that is about to be cut off, and may still end in its own way. */
export const CUT_SHORT = 'cutShort';

/** The proxy's port. With no host it is on both loopbacks, since `localhost` may mean either. */
export class Listener {
  url = '';
  private readonly onRequest: RequestListener;
  /** Not a `Set`, whose discarded tables would keep finished requests alive until a full collection. */
  private readonly open: ServerResponse[] = [];
  private servers: Server[] = [];
  private isClosing = false;

  constructor(onRequest: RequestListener) {
    this.onRequest = onRequest;
  }

  async listen(port: number, host: string | undefined, tries = 1): Promise<void> {
    const isLocal = host === undefined || host === 'localhost';
    const bound = await this.bind(port, isLocal ? '127.0.0.1' : host.replace(/^\[|\]$/g, ''));
    const address = ANY_ADDRESS.has(bound.address) ? '127.0.0.1' : bound.address;
    this.url = `http://${isIPv6(address) ? `[${address}]` : address}:${bound.port}`;
    try {
      if (isLocal) await this.bind(bound.port, '::1');
    } catch (error) {
      // Any other failure means a machine without IPv6. A stranger there would be sent `localhost`'s requests.
      if (codeOf(error) !== 'EADDRINUSE') return;
      await this.close(0);
      if (port !== 0 || tries === FREE_PORT_TRIES) throw error;
      await this.listen(port, host, tries + 1);
    }
  }

  /** Frees the port at once, and gives the requests in flight `drainMs` to finish. */
  async close(drainMs: number): Promise<void> {
    const { servers } = this;
    this.isClosing = true;
    for (const response of this.open) response.shouldKeepAlive = false;
    // A successor binds them in the same order, and must find the last free once it has the first.
    const closed = Promise.all(servers.toReversed().map((server) => once(server.close(), 'close')));
    const deadline = setTimeout(() => this.closeAll(), drainMs);
    if (this.open.length === 0) this.closeAll();
    await closed;
    clearTimeout(deadline);
    this.servers = [];
    this.isClosing = false;
  }

  private closeAll(): void {
    for (const response of [...this.open]) response.emit(CUT_SHORT);
    for (const server of this.servers) server.closeAllConnections();
  }

  private async bind(port: number, host: string): Promise<AddressInfo> {
    const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
      this.track(response);
      this.onRequest(request, response);
    });
    await once(server.listen({ port, host, backlog: BACKLOG }), 'listening');
    this.servers.push(server);
    return server.address() as AddressInfo;
  }

  private track(response: ServerResponse): void {
    this.open.push(response);
    if (this.isClosing) response.shouldKeepAlive = false;
    response.on('close', () => {
      this.open.splice(this.open.indexOf(response), 1);
      if (!this.isClosing) return;
      for (const server of this.servers) server.closeIdleConnections();
      if (this.open.length === 0) this.closeAll();
    });
  }
}
