import { once } from 'node:events';
import { createServer, type RequestListener, type Server, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6, Server as TcpServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { MINUTE } from '../../base/clock';
import { codeOf } from '../../base/thrown';

// Longer than clients and load balancers keep an idle connection, so that they are the ones to close it.
const KEEP_ALIVE_MS = 2 * MINUTE;
const BACKLOG = 4096;
const FREE_PORT_TRIES = 5;
const ANY_ADDRESS = new Set(['0.0.0.0', '::']);

/** The event on a response that is about to be cut off, and may still end in its own way. */
export const CUT_SHORT = 'cutShort';

/** Resolves when its last connection has ended. An HTTP server's own `close` would end the idle ones at once. */
function stopAccepting(server: Server): Promise<unknown> {
  return once(TcpServer.prototype.close.call(server), 'close');
}

/** The proxy's port. With no host it is on both loopbacks, since `localhost` may mean either. */
export class Listener {
  url = '';
  private readonly onRequest: RequestListener;
  /** Not a `Set`, whose discarded tables would keep finished requests alive until a full collection. */
  private readonly open: ServerResponse[] = [];
  private readonly servers: Server[] = [];
  private isClosing = false;
  private isLingering = false;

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

  /**
   * Frees the port at once, and gives the requests in flight `drainMs` to finish. For `lingerMs` a connection
   * may still bring one more request, since closing it would lose one that is already on its way.
   */
  async close(drainMs: number, lingerMs = 0): Promise<void> {
    this.isClosing = true;
    for (const response of this.open) response.shouldKeepAlive = false;
    // A successor binds them in the same order, and must find the last free once it has the first.
    const closed = Promise.all(this.servers.toReversed().map(stopAccepting));
    const deadline = setTimeout(() => this.closeAll(), drainMs);
    if (lingerMs > 0) {
      this.isLingering = true;
      await Promise.race([closed, delay(lingerMs, undefined, { ref: false })]);
      this.isLingering = false;
    }
    this.closeUnused();
    await closed;
    clearTimeout(deadline);
    for (const server of this.servers.splice(0)) server.close();
    this.isClosing = false;
  }

  private closeUnused(): void {
    for (const server of this.servers) server.closeIdleConnections();
    if (this.open.length === 0) this.closeAll();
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
      if (this.isClosing && !this.isLingering) this.closeUnused();
    });
  }
}
